cmake_minimum_required(VERSION 3.20)
project(barq_samples CXX)

# With -DBARQ_GIT_URL=..., barq is built as a part of this project. Otherwise it must be installed.
if(BARQ_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(barq GIT_REPOSITORY ${BARQ_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(barq)
elseif(NOT TARGET barq::barq)
  find_package(barq REQUIRED)
endif()

foreach(name match_buffer edit_buffer filter_stream search_index)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE barq::barq)
endforeach()
