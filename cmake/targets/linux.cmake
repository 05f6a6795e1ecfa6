# This machine, for the tarball and the wheel. They take only oneTBB and the runtimes from the system, since the library
# and the Python module must share one scheduler.
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
set(CMAKE_FIND_ROOT_PATH "")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
