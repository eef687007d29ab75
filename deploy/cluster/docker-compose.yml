# Three nodes, etcd, Kamailio's dispatcher and a stand-in centre as the carrier.
# Set the five variables below. The consoles are at http://127.0.0.1:8081 to 8083.
# For trying things out: one etcd, no TLS, one host. See docs/cluster.md.

x-ata: &ata
  image: ${ADAPTER_IMAGE:?an image built from deploy/Dockerfile}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-node: &node
  <<: *ata
  depends_on: [etcd]
  stop_grace_period: 310s # a little longer than shutdown_wait
  environment:
    CLUSTER_SECRET: ${CLUSTER_SECRET:?a long random secret for the nodes}
    API_TOKEN: ${API_TOKEN:?a long random token for the API}

services:
  a:
    <<: *node
    hostname: a # and so the node's name
    networks: {cluster: {ipv4_address: 172.28.119.11}}
    ports: ["127.0.0.1:8081:8080"]
    volumes: [".:/etc/ata:ro", "a:/var/lib/ata"]

  b:
    <<: *node
    hostname: b
    networks: {cluster: {ipv4_address: 172.28.119.12}}
    ports: ["127.0.0.1:8082:8080"]
    volumes: [".:/etc/ata:ro", "b:/var/lib/ata"]

  c:
    <<: *node
    hostname: c
    networks: {cluster: {ipv4_address: 172.28.119.13}}
    ports: ["127.0.0.1:8083:8080"]
    volumes: [".:/etc/ata:ro", "c:/var/lib/ata"]

  etcd:
    image: ${ETCD_IMAGE:?an image with etcd 3.4 or later on its path}
    entrypoint: [etcd]
    command:
      - --data-dir=/var/lib/etcd
      - --listen-client-urls=http://172.28.119.10:2379
      - --advertise-client-urls=http://172.28.119.10:2379
      - --auto-compaction-retention=1h
    networks: {cluster: {ipv4_address: 172.28.119.10}}
    volumes: ["etcd:/var/lib/etcd"]

  dispatcher:
    image: ${KAMAILIO_IMAGE:?an image with Kamailio 5.6 or later on its path}
    entrypoint: [kamailio, -DD, -E, -w, /etc/dispatcher, -f, /etc/dispatcher/kamailio.cfg]
    networks: {cluster: {ipv4_address: 172.28.119.5}}
    volumes: [".:/etc/dispatcher:ro"]

  psap:
    <<: *ata
    command: [psap, "--listen=172.28.119.20:5060", "--trunk=172.28.119.5:5060", "--answer=0355550119"]
    healthcheck:
      disable: true # the centre has no HTTP
    networks: {cluster: {ipv4_address: 172.28.119.20}}

networks:
  cluster:
    ipam:
      config:
        - subnet: 172.28.119.0/24

volumes:
  a:
  b:
  c:
  etcd:
