name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          # Lint runs on one system, because each release of clang-format lays code out differently.
          - {image: "debian:12", command: .ci/run}
          - {image: "debian:13", command: .ci/run --tests-only}
          - {image: "ubuntu:24.04", command: .ci/run --tests-only}
    name: ${{ matrix.image }}
    container:
      image: ${{ matrix.image }}
      # The private Slurm of the tests needs namespaces of its own.
      options: --privileged
    env:
      TESSERA_NO_SKIPS: 1
      TESSERA_WERROR: 1
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: ./dev demo
      - run: ${{ matrix.command }}

  packages:
    uses: ./.github/workflows/packages.yml
