# 管理室の設定表
sip:
  listen: 127.0.0.1:5060
rtp: {ports: 20000-20999, timeout: 90s}
lines:
  - name: ロビー
    number: 03-5555-0100
    server: pbx.example.net:5060
    username: 1001
    password: 0123\a~B
    channels: 4 # 同時通話
    ports:
      - {name: red, role: dedicated}
      - name: desk
        caller_id: true
