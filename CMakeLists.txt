cmake_minimum_required(VERSION 3.22)
project(Spindrift VERSION 0.1.0 LANGUAGES C)

option(SPINDRIFT_CUDA "Build the cuda back end if nvcc is found" ON)
option(SPINDRIFT_HIP "Build the hip back end if hipcc is found" ON)
option(SPINDRIFT_MPI "Share runs among MPI ranks if MPI is found" ON)
option(SPINDRIFT_AVX "Build the kernels for AVX2 and AVX-512 too, on x86-64" ON)
option(SPINDRIFT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(SPINDRIFT_FUZZ "Build tests/fuzz for libFuzzer; needs clang" OFF)
option(SPINDRIFT_WERROR "Treat compiler warnings as errors" OFF)
option(SPINDRIFT_TESTS "Build the tests" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET yaml-0.1 netcdf gdal cairo zlib libarchive)
find_library(UDUNITS_LIBRARY udunits2 REQUIRED)
find_path(UDUNITS_INCLUDE udunits2.h PATH_SUFFIXES udunits2 REQUIRED)
find_library(GIF_LIBRARY gif REQUIRED)
find_path(RANDOM123_INCLUDE Random123/philox.h REQUIRED)

# What every source file of the project is compiled with.
add_library(common INTERFACE)
target_include_directories(common INTERFACE include host kernels)
target_include_directories(common SYSTEM INTERFACE ${UDUNITS_INCLUDE} ${RANDOM123_INCLUDE})
target_compile_definitions(common INTERFACE _GNU_SOURCE SPINDRIFT_VERSION="${PROJECT_VERSION}")
target_link_libraries(common INTERFACE
  PkgConfig::LIBRARIES ${UDUNITS_LIBRARY} ${GIF_LIBRARY} OpenMP::OpenMP_C Threads::Threads m)
if(SPINDRIFT_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(common INTERFACE "$<$<COMPILE_LANGUAGE:C>:${sanitizers};-g1;-O1>")
  target_link_options(common INTERFACE ${sanitizers})
endif()

function(add_strict_warnings target)
  set(warnings -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
      -Wformat=2 -Wno-format-nonliteral $<$<BOOL:${SPINDRIFT_WERROR}>:-Werror>)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C>:${warnings}>")
endfunction()

file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.c kernels/device/*.c)
list(FILTER host_sources EXCLUDE REGEX "/host/cli/[^/]*$")
add_library(engine STATIC ${host_sources})
set_target_properties(engine PROPERTIES OUTPUT_NAME spindrift)
target_link_libraries(engine PUBLIC common)
add_strict_warnings(engine)
include(cmake/Kernels.cmake)
include(cmake/Mpi.cmake)

# The program sees the public header alone.
file(GLOB program_sources CONFIGURE_DEPENDS host/cli/*.c)
add_executable(spindrift ${program_sources})
target_include_directories(spindrift PRIVATE include)
target_compile_definitions(spindrift PRIVATE _GNU_SOURCE)
target_link_libraries(spindrift PRIVATE $<LINK_ONLY:engine>)
add_strict_warnings(spindrift)

# What the benchmarks measure the machine with.
add_executable(limits EXCLUDE_FROM_ALL perf/limits.c)
target_compile_options(limits PRIVATE -O3 -march=native -ffp-contract=fast)
target_link_libraries(limits PRIVATE OpenMP::OpenMP_C)
add_strict_warnings(limits)

include(cmake/Install.cmake)

if(SPINDRIFT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
