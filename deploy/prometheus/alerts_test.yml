# promtool test rules alerts_test.yml
rule_files: [alerts.yml]
tests:
  - name: a dead adapter
    interval: 1m
    input_series:
      - {series: 'up{job="ata",instance="a"}', values: 1 0 0}
      - {series: 'up{job="other"}', values: 0 0 0}
    alert_rule_test:
      - {alertname: AtaUnreachable, eval_time: 1m, exp_alerts: []}
      - alertname: AtaUnreachable
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, job: ata, instance: a}
            exp_annotations: {summary: "The adapter at a does not answer"}

  - name: a line that stays down, but not a blip
    interval: 1m
    input_series:
      - {series: 'ata_line_up{line="lobby"}', values: 1 0 1 0 0}
    alert_rule_test:
      - {alertname: AtaLineDown, eval_time: 1m, exp_alerts: []}
      - alertname: AtaLineDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, line: lobby}
            exp_annotations: {summary: "Line lobby cannot place a call; 'ata status' says why"}

  - name: only a dedicated phone is missed
    interval: 1m
    input_series:
      - {series: 'ata_port_attached{line="lobby",port="red",role="dedicated"}', values: 1 0 0 0}
      - {series: 'ata_port_attached{line="lobby",port="desk",role="general"}', values: 0 0 0 0}
    alert_rule_test:
      - {alertname: AtaDedicatedPhoneUnplugged, eval_time: 2m, exp_alerts: []}
      - alertname: AtaDedicatedPhoneUnplugged
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, line: lobby, port: red, role: dedicated}
            exp_annotations: {summary: "The emergency phone red is unplugged"}

  - name: off hook for long, outside the window
    interval: 1m
    input_series:
      - {series: 'ata_port_off_hook_seconds{line="lobby",port="red",role="dedicated"}', values: 0+60x20}
      - {series: 'ata_port_off_hook_seconds{line="lobby",port="desk",role="general"}', values: 0+60x20}
      - {series: 'ata_callback_window_open{line="lobby"}', values: 0+0x10 1+0x4 0+0x4}
    alert_rule_test:
      - {alertname: AtaDedicatedPhoneLeftOffHook, eval_time: 9m, exp_alerts: []}
      - {alertname: AtaDedicatedPhoneLeftOffHook, eval_time: 14m, exp_alerts: []}
      - alertname: AtaDedicatedPhoneLeftOffHook
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning, line: lobby, port: red, role: dedicated}
            exp_annotations: {summary: "The emergency phone red was left off hook"}

  - name: the very first failed report
    interval: 1m
    input_series:
      - {series: 'ata_report_failures_total{line="lobby"}', values: 0 0 1+0x20}
    alert_rule_test:
      - {alertname: AtaReportFailed, eval_time: 1m, exp_alerts: []}
      - alertname: AtaReportFailed
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, line: lobby}
            exp_annotations: {summary: "Nobody answered a report on line lobby"}
      - {alertname: AtaReportFailed, eval_time: 20m, exp_alerts: []}

  - name: an alarm, but not a restart
    interval: 1m
    input_series:
      - {series: 'ata_alarms_total{line="lobby"}', values: 3 3 0 0 1}
    alert_rule_test:
      - {alertname: AtaAlarm, eval_time: 3m, exp_alerts: []}
      - alertname: AtaAlarm
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, line: lobby}
            exp_annotations: {summary: "Line lobby raised an alarm; the log says which"}

  - name: a refused reload
    interval: 1m
    input_series:
      - {series: 'ata_config_last_reload_successful', values: 1 0+0x6}
    alert_rule_test:
      - {alertname: AtaReloadRefused, eval_time: 5m, exp_alerts: []}
      - alertname: AtaReloadRefused
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The configuration was refused, and may stop the next start"}
