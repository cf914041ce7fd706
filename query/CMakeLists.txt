add_library(barq_query STATIC)
barq_add_batch(barq_query results results/*.cpp rewrite/*.cpp OPTIONS ${barq_warm})
barq_add_batch(barq_query run run/*.cpp store/*.cpp OPTIONS ${barq_warm})
barq_add_batch(barq_query plan plan/*.cpp paths/*.cpp streaming/*.cpp OPTIONS ${barq_warm})
# Code that runs once for a query gains nothing from the slower optimisations.
barq_add_batch(barq_query syntax syntax/*.cpp hints/*.cpp OPTIONS $<$<CONFIG:Release>:-O1>)
barq_expose(barq_query query)
target_link_libraries(barq_query
  PUBLIC barq_engine
  PRIVATE PkgConfig::barq_pugixml PkgConfig::barq_libzstd Threads::Threads)
