name: Packages

on:
  workflow_call:

permissions:
  contents: read

jobs:
  build:
    name: ./dev ${{ matrix.command }}
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        command: [verify-install, wasm, windows]
    env:
      TESSERA_WERROR: 1
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends bzip2 ca-certificates curl git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - if: matrix.command == 'wasm'
        uses: mamba-org/setup-micromamba@v2
        with: {init-shell: none}
      - if: matrix.command == 'wasm'
        uses: actions/setup-node@v4
        with: {node-version: 20}
      - run: ./dev ${{ matrix.command }}
      - if: matrix.command == 'wasm'
        run: tar -czf build/packages/tessera-playground.tar.gz -C build-wasm playground
      - uses: actions/upload-artifact@v4
        with:
          name: package-${{ matrix.command }}
          path: build/packages/tessera*.*
          if-no-files-found: error

  # What a cross build cannot show: the packages on the systems that they are for.
  try:
    name: The goldens on ${{ matrix.system }}
    needs: build
    runs-on: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    defaults:
      run: {shell: bash}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: {node-version: 20}
      - uses: actions/download-artifact@v4
        with: {path: packages, merge-multiple: true}
      - run: npm install --no-save ./packages/tessera-render-*.tgz
      - run: npx tessera golden check scenes --golden golden --size 320x180
      - if: runner.os == 'Windows'
        run: 7z e packages/*.zip '*/tessera.exe' && ./tessera.exe golden check scenes --golden golden --size 320x180
