# An extension of a PBX on the same host, which has port 5060 and RTP 10000-20000.
# The compose files beside this one set the server, the password and the ports.
sip:
  listen: 0.0.0.0:5062
rtp:
  ports: 20002-20101
lines:
  - name: lobby
    number: 0355550100
    server: 127.0.0.1:5060
    username: 1001
    ports:
      - {name: red, role: dedicated}
