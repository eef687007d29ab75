# For docker-compose.yml at the project's root, and for trying things out only:
# the passwords are public, and the server is the stand-in centre.
sip:
  public_address: 127.0.0.1 # where the host finds the published ports
http:
  listen: 0.0.0.0:8080 # inside the container
lines:
  - name: lobby
    number: 0355550100
    server: 127.0.0.1:5070
    ports:
      - {name: red, role: dedicated}
      - {name: hotline, type: sip, role: dedicated, password: trial-hotline}
      - {name: desk, type: sip, password: trial-desk}
    emergency:
      # The message is eSpeak NG saying "This is a drill."
      report: {to: 0355550119, message: drill.wav, repeats: 3}
