# Example alert rules. They expect a scrape job named "ata".
groups:
  - name: ata
    rules:
      - alert: AtaUnreachable
        expr: up{job="ata"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The adapter at {{ $labels.instance }} does not answer"

      - alert: AtaLineDown
        expr: ata_line_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Line {{ $labels.line }} cannot place a call; 'ata status' says why"

      - alert: AtaDedicatedPhoneUnplugged
        expr: ata_port_attached{role="dedicated"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The emergency phone {{ $labels.port }} is unplugged"

      # In the callback window, a person is meant to hold the handset.
      - alert: AtaDedicatedPhoneLeftOffHook
        expr: |
          ata_port_off_hook_seconds{role="dedicated"} > 600
            unless ignoring (port, role) ata_callback_window_open == 1
        labels: {severity: warning}
        annotations:
          summary: "The emergency phone {{ $labels.port }} was left off hook"

      - alert: AtaReportFailed
        expr: increase(ata_report_failures_total[15m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "Nobody answered a report on line {{ $labels.line }}"

      - alert: AtaAlarm
        expr: increase(ata_alarms_total[15m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "Line {{ $labels.line }} raised an alarm; the log says which"

      - alert: AtaQuakeFeedDead
        expr: ata_quake_feed_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No earthquake warning can come from the feed {{ $labels.feed }}"

      - alert: AtaReloadRefused
        expr: ata_config_last_reload_successful == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The configuration was refused, and may stop the next start"
