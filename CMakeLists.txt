cmake_minimum_required(VERSION 3.25)
project(barq VERSION 0.1.0 DESCRIPTION "Find, extract and edit in JSON and XML" LANGUAGES CXX)

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(barq_is_top_level ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
else()
  set(barq_is_top_level OFF)
endif()

option(BARQ_TESTS "Build the tests" ${barq_is_top_level})
option(BARQ_INSTALL "Install the program, the library and their files" ${barq_is_top_level})
option(BARQ_PYTHON "Build the Python module" OFF)
option(BARQ_FUZZ "Build the libFuzzer targets; needs clang" OFF)
option(BARQ_WERROR "Treat warnings as errors; the default comes from the environment variable" $ENV{BARQ_WERROR})
option(BARQ_ASSERTIONS "Check invariants, whatever the build type" OFF)
option(BARQ_UNITY "Compile the sources in batches, which takes less than half the time" ON)
set(BARQ_SANITIZE "" CACHE STRING "A list for -fsanitize=, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

add_compile_options(-pipe -Wall -Wextra -Wshadow -Wswitch-enum -Wconversion $<$<BOOL:${BARQ_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 reports overlapping copies inside std::string that cannot happen (its bug 105329).
  add_compile_options(-Wno-restrict)
endif()
if(BARQ_ASSERTIONS OR BARQ_SANITIZE)
  add_compile_options(-UNDEBUG -D_GLIBCXX_ASSERTIONS)
endif()
if(BARQ_SANITIZE)
  add_compile_options(-fsanitize=${BARQ_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${BARQ_SANITIZE})
endif()
if(BARQ_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
foreach(module re2 simdjson expat pugixml zlib libzstd libxxhash)
  pkg_check_modules(barq_${module} REQUIRED IMPORTED_TARGET ${module})
endforeach()
# Only their headers are needed to build. The libraries are loaded when a file needs them.
pkg_check_modules(barq_libisal REQUIRED libisal)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)

# A layer sees its own folder and those of the layers that it links, and no other: an include that points the wrong
# way does not compile.
function(barq_expose target folder)
  set(root ${PROJECT_BINARY_DIR}/layers/${target})
  get_filename_component(parent ${root}/${folder} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${root}/${folder} SYMBOLIC)
  target_include_directories(${target} PUBLIC ${root})
endfunction()

# The installed headers have the options and the errors that all layers share. With this link, no command for a batch
# names the source folder, so that a compiler cache serves every checkout.
set(barq_installed_headers ${PROJECT_BINARY_DIR}/installed_headers)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/frontends/cpp/include ${barq_installed_headers} SYMBOLIC)

# barq_add_batch(TARGET NAME GLOB... [OPTIONS OPTION...]) compiles sources as one batch, by way of a file that includes
# them all. Most of the time for a single source goes into the headers and templates that it shares with its neighbours.
# A source that the target has already is passed over.
function(barq_add_batch target name)
  cmake_parse_arguments(PARSE_ARGV 2 batch "" "" OPTIONS)
  file(GLOB sources CONFIGURE_DEPENDS ${batch_UNPARSED_ARGUMENTS})
  get_property(taken TARGET ${target} PROPERTY BARQ_BATCHED)
  list(REMOVE_ITEM sources "" ${taken})
  set_property(TARGET ${target} APPEND PROPERTY BARQ_BATCHED ${sources})
  if(BARQ_UNITY)
    set(includes "")
    foreach(source ${sources})
      file(RELATIVE_PATH source ${PROJECT_SOURCE_DIR} ${source})
      string(APPEND includes "#include \"${source}\"\n")
    endforeach()
    set(sources ${PROJECT_BINARY_DIR}/batches/${name}.cpp)
    file(CONFIGURE OUTPUT ${sources} CONTENT "@includes@" @ONLY)
  endif()
  target_sources(${target} PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${batch_OPTIONS}")
endfunction()

# GCC limits how much inlining may add to a batch, which would leave calls in the inner loops of the readers.
set(barq_hot $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=400>)
# Code that runs once for a query gains nothing from the slower optimisations.
set(barq_cold $<$<CONFIG:Release>:-O1>)

add_subdirectory(engine)
add_subdirectory(query)
if(barq_is_top_level)
  add_subdirectory(frontends)
else()
  add_subdirectory(frontends EXCLUDE_FROM_ALL)
endif()
if(BARQ_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
