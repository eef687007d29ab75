# The adapter and a stand-in emergency centre, to try with a softphone on this host,
# or with the console at http://127.0.0.1:8080.
# Everything is published on loopback only. See docs/deployment.md.
#
# SIP writes addresses and ports into its messages, so each port has the same number
# inside and out, and the two containers share one network stack. That makes
# 127.0.0.1 the right address for the softphone, the adapter and the centre alike.

x-common: &common
  build:
    context: .
    dockerfile: deploy/Dockerfile
    args:
      BUILDER: ${BUILDER:-golang:1.26}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  ata:
    <<: *common
    network_mode: service:psap
    depends_on: [psap]
    stop_grace_period: 310s # a little longer than shutdown_wait
    environment:
      ATA_SIP_LISTEN: 0.0.0.0:${SIP_PORT:-5060}
      ATA_RTP_PORTS: ${RTP_PORTS:-20000-20019}
      ATA_LINES_LOBBY_SERVER: 127.0.0.1:${PSAP_PORT:-5070}
    volumes:
      - ./deploy/trial:/etc/ata:ro
      - state:/var/lib/ata

  psap:
    <<: *common
    command:
      - psap
      - --listen=0.0.0.0:${PSAP_PORT:-5070}
      - --public-address=127.0.0.1
      - --rtp-ports=${PSAP_RTP_PORTS:-20020-20039}
      - --answer=0355550119
    healthcheck:
      disable: true # the centre has no HTTP
    # The centre holds the network stack, so that the adapter can be restarted alone.
    ports:
      - 127.0.0.1:${HTTP_PORT:-8080}:8080
      - 127.0.0.1:${SIP_PORT:-5060}:${SIP_PORT:-5060}/udp
      - 127.0.0.1:${SIP_PORT:-5060}:${SIP_PORT:-5060}/tcp
      - 127.0.0.1:${RTP_PORTS:-20000-20019}:${RTP_PORTS:-20000-20019}/udp
      - 127.0.0.1:${PSAP_PORT:-5070}:${PSAP_PORT:-5070}/udp
      - 127.0.0.1:${PSAP_PORT:-5070}:${PSAP_PORT:-5070}/tcp
      - 127.0.0.1:${PSAP_RTP_PORTS:-20020-20039}:${PSAP_RTP_PORTS:-20020-20039}/udp

volumes:
  state:
