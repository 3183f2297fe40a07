apiVersion: 1
providers:
  - name: RnS
    folder: RnS
    type: file
    options:
      path: /etc/rns/dashboards
