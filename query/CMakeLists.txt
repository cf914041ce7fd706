file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(barq_query STATIC)
barq_add_by_folder(barq_query ${sources})
barq_expose(barq_query query)
target_link_libraries(barq_query
  PUBLIC barq_engine
  PRIVATE PkgConfig::barq_pugixml PkgConfig::barq_libzstd Threads::Threads)
