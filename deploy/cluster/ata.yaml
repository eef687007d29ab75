# The one file of all three nodes in docker-compose.yml, which gives each its name.
# The lines are trunks: the dispatcher is their server, and calls any node.
cluster:
  etcd: [172.28.119.10:2379]
  secret: ${CLUSTER_SECRET}
http:
  listen: 0.0.0.0:8080 # inside the container
  token: ${API_TOKEN}
lines:
  - name: lobby
    number: 0355550100
    server: 172.28.119.5:5060
    register: false
    ports:
      - {name: red, role: dedicated}
    emergency:
      # The stand-in centre's number. The message is eSpeak NG saying "This is a drill."
      report: {to: 0355550119, message: drill.wav, repeats: 3}
  - name: annex
    number: 0355550101
    server: 172.28.119.5:5060
    register: false
    ports:
      - {name: annex}
  - name: gate
    number: 0355550102
    server: 172.28.119.5:5060
    register: false
    ports:
      - {name: gate}
