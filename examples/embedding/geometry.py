"""Calls Aria from Python. In this folder:

    pip install wasmtime
    aria build geometry.aria --export area --export is_square --export tiles --export lattice_points
    python3 geometry.py geometry.wasm
"""

import sys

from wasmtime import ExitTrap, Linker, Module, Store, WasiConfig

store = Store()
wasi = WasiConfig()
wasi.inherit_stdout()
wasi.inherit_stderr()
store.set_wasi(wasi)

linker = Linker(store.engine)
linker.define_wasi()
exports = linker.instantiate(store, Module.from_file(store.engine, sys.argv[1])).exports(store)

print(exports["area"](store, 3.0, 4.0))
print(bool(exports["is_square"](store, 2.0, 2.0)))

try:
    exports["tiles"](store, 300, 0)
except ExitTrap as ending:
    # The module has written its report to standard error, and can still be called.
    print("status", ending.code)

print(exports["lattice_points"](store, 10))
