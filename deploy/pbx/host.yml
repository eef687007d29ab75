# Beside a PBX, on the host's own network: no NAT, and the first choice on Linux.
# See docs/deployment.md.
services:
  ata:
    build:
      context: ../..
      dockerfile: deploy/Dockerfile
      args:
        BUILDER: ${BUILDER:-golang:1.26}
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    volumes:
      - .:/etc/ata:ro
      - state:/var/lib/ata
    network_mode: host
    environment:
      ATA_SIP_LISTEN: ${SIP_ADDRESS:-0.0.0.0}:${SIP_PORT:-5062}
      ATA_RTP_PORTS: ${RTP_PORTS:-20002-20101}
      ATA_HTTP_LISTEN: 127.0.0.1:${HTTP_PORT:-8080}
      ATA_LINES_LOBBY_SERVER: ${PBX:?set PBX to the address and port of the PBX}
      ATA_LINES_LOBBY_PASSWORD: ${PBX_PASSWORD:?set PBX_PASSWORD to the password of the extension}

volumes:
  state:
