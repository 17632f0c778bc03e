name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: debian:12
      # The package's tests make namespaces and mounts.
      options: --privileged --init
    steps:
      # Without git, the checkout would be a bare source tree.
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends git ca-certificates
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: |
            lambda/target/spf-flattener.jar
            lambda/target/spf-flattener.cdx.json
            packaging/target/*.deb
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: reports
          path: |
            */target/*-reports
            */target/site/jacoco
