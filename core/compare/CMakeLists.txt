tessera_folder(compare tessera_batch tessera_scene tessera_image)
target_link_libraries(tessera_compare PRIVATE nlohmann_json::nlohmann_json)
# Lets a plain loop ask to be vectorised. No OpenMP library is linked.
target_compile_options(tessera_compare PRIVATE -fopenmp-simd)

# The report's page is kept as ordinary files, and compiled in as one string.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/index.html page/style.css page/viewer.js)
file(READ page/style.css STYLE)
file(READ page/viewer.js SCRIPT)
file(READ page/index.html page)
string(CONFIGURE "${page}" page @ONLY)
file(CONFIGURE OUTPUT core/compare/report_page.inc CONTENT "R\"page(@page@)page\"" @ONLY)
target_include_directories(tessera_compare PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
