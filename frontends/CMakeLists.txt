file(GLOB sources CONFIGURE_DEPENDS files/*.cpp input/*.cpp json/*.cpp xml/*.cpp search/*.cpp collect/*.cpp
  templates/*.cpp editing/*.cpp shape/*.cpp hints/*.cpp index/*.cpp api/*.cpp)
add_library(barq_frontends OBJECT ${sources})
foreach(folder files input json xml search collect templates editing shape hints index api)
  barq_expose(barq_frontends frontends/${folder})
endforeach()
barq_precompile(barq_frontends)
target_include_directories(barq_frontends PUBLIC include)
target_compile_definitions(barq_frontends PRIVATE BARQ_VERSION="${PROJECT_VERSION}")
target_link_libraries(barq_frontends
  PUBLIC barq_query
  PRIVATE PkgConfig::barq_simdjson PkgConfig::barq_expat PkgConfig::barq_pugixml PkgConfig::barq_zlib
    PkgConfig::barq_libzstd Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(barq_frontends SYSTEM
  PRIVATE ${barq_libisal_INCLUDE_DIRS} ${BZIP2_INCLUDE_DIRS} ${LIBLZMA_INCLUDE_DIRS})

# Both show only the public headers. The program and the Python module take the static one, to stand alone.
add_library(barq SHARED)
add_library(barq_static STATIC)
foreach(library barq barq_static)
  target_link_libraries(${library} PRIVATE barq_frontends)
  target_compile_features(${library} PUBLIC cxx_std_20)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
endforeach()
set_target_properties(barq PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
add_library(barq::barq ALIAS barq)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp output/*.cpp)
add_executable(barq_cli ${sources})
barq_precompile(barq_cli)
barq_expose(barq_cli frontends/files)
barq_expose(barq_cli frontends/cli)
barq_expose(barq_cli frontends/output)
target_link_libraries(barq_cli PRIVATE barq_static barq_text)
foreach(page language paths templates editing approximate)
  file(READ ${PROJECT_SOURCE_DIR}/docs/${page}.md text)
  string(APPEND language_pages "R\"page(${text})page\",\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/${page}.md)
endforeach()
file(CONFIGURE OUTPUT manual/language_pages.inc CONTENT "@language_pages@" @ONLY)
target_include_directories(barq_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/manual)
set_target_properties(barq_cli PROPERTIES OUTPUT_NAME barq RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(BARQ_PYTHON)
  add_subdirectory(python)
endif()
if(BARQ_INSTALL)
  add_subdirectory(packaging)
endif()
