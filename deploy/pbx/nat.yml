# Beside a PBX, behind Docker's NAT. HOST_ADDRESS is the address at which the PBX and the
# phones reach this host. Each port has the same number inside and out. See docs/deployment.md.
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
    environment:
      ATA_SIP_LISTEN: 0.0.0.0:${SIP_PORT:-5062}
      ATA_SIP_PUBLIC_ADDRESS: ${HOST_ADDRESS:?set HOST_ADDRESS to the IP address of this host}
      ATA_RTP_PORTS: ${RTP_PORTS:-20002-20101}
      ATA_HTTP_LISTEN: 0.0.0.0:8080
      ATA_LINES_LOBBY_SERVER: ${PBX:?set PBX to the address and port of the PBX}
      ATA_LINES_LOBBY_PASSWORD: ${PBX_PASSWORD:?set PBX_PASSWORD to the password of the extension}
    ports:
      - 127.0.0.1:${HTTP_PORT:-8080}:8080
      - ${HOST_ADDRESS}:${SIP_PORT:-5062}:${SIP_PORT:-5062}/udp
      - ${HOST_ADDRESS}:${SIP_PORT:-5062}:${SIP_PORT:-5062}/tcp
      - ${HOST_ADDRESS}:${RTP_PORTS:-20002-20101}:${RTP_PORTS:-20002-20101}/udp

volumes:
  state:
