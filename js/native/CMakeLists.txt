# Makes the program into tessera.wasm and its loader, with the module's calls beside the command's.
get_target_property(sources tessera_cli SOURCES)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
file(GLOB own CONFIGURE_DEPENDS *.cpp)
set_target_properties(tessera_cli PROPERTIES SOURCES "${sources};${own}" SUFFIX .js
                                             LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/library.js)

set(settings
    MODULARIZE EXPORT_ES6 ENVIRONMENT=web,worker,node FILESYSTEM=0 DYNAMIC_EXECUTION=0
    ALLOW_MEMORY_GROWTH MAXIMUM_MEMORY=4GB INITIAL_MEMORY=32MB STACK_SIZE=8MB DEFAULT_PTHREAD_STACK_SIZE=8MB
    EXPORTED_FUNCTIONS=_malloc,_tessera_run_program,_tessera_new_session,_tessera_serve
    EXPORTED_RUNTIME_METHODS=ERRNO_CODES INCOMING_MODULE_JS_API=wasmMemory,instantiateWasm,noExitRuntime,printErr)
list(TRANSFORM settings PREPEND -s)
target_link_options(tessera_cli PRIVATE --no-entry ${settings} -Wno-pthreads-mem-growth
                                        --js-library=${CMAKE_CURRENT_SOURCE_DIR}/library.js)
