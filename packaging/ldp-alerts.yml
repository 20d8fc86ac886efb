# Alert rules for the metrics of ldpd-ext. docs/monitoring.md describes them.
groups:
  - name: ldp
    rules:
      - alert: LdpNotAnswering
        expr: ldp_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: ldpd on {{ $labels.instance }} does not answer.
      - alert: LdpMetricsStale
        expr: time() - node_textfile_mtime_seconds{file=~"(.*/)?ldp.prom"} > 120
        labels: {severity: warning}
        annotations:
          summary: The LDP metrics of {{ $labels.instance }} are no longer being written.
      - alert: LdpSessionLost
        expr: max_over_time(ldp_session_up[1h]) == 1 unless ldp_session_up == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has lost its LDP session with {{ $labels.lsr_id }}."
      - alert: LdpPseudowireDown
        expr: ldp_pseudowire_up == 0 or ldp_l2vpn_pseudowire_up == 0
        for: 20s
        labels: {severity: critical}
        annotations:
          summary: The pseudowire {{ or $labels.name $labels.interface }} on {{ $labels.instance }} is down.
      - alert: LdpTunnelDown
        expr: ldp_source_route_up == 0 or ldp_cr_lsp_up == 0
        for: 20s
        labels: {severity: critical}
        annotations:
          summary: The source route or CR-LSP {{ $labels.name }} on {{ $labels.instance }} is down.
      - alert: LdpTrafficOnBypass
        expr: ldp_protection_repairing == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is still sending traffic round a failure."
      - alert: LdpFecsUnprotected
        expr: ldp_protection_uncovered_fecs > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has no repair for {{ $value }} FECs."
      - alert: LdpNeighborAtLimit
        expr: increase(ldp_neighbor_refusals_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refuses entries from {{ $labels.lsr_id }}, which has reached its limit."
