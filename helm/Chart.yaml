apiVersion: v2
name: rns
description: A cluster that selects the best of many simulated systems, with a stated statistical guarantee.
type: application
version: 1.0.0
appVersion: 1.0.0
kubeVersion: ">=1.27.0-0"
