include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS barq_cli)
install(TARGETS barq EXPORT barq INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ../cpp/include/barq TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/samples TYPE DOC)

install(EXPORT barq FILE barq-config.cmake NAMESPACE barq:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/barq)
write_basic_package_version_file(barq-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/barq-config-version.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/barq)

file(RELATIVE_PATH headers_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(barq.pc.in barq.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/barq.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# All that the package holds, so that it can be made without building the tests.
add_custom_target(installed)
add_dependencies(installed barq barq_cli)

# The program writes these from its one table of flags.
function(barq_generate kind file destination)
  set(made ${CMAKE_CURRENT_BINARY_DIR}/barq.${kind})
  add_custom_command(OUTPUT ${made} COMMAND barq_cli --generate ${kind} > ${made} DEPENDS barq_cli)
  add_custom_target(barq_${kind} ALL DEPENDS ${made})
  add_dependencies(installed barq_${kind})
  install(FILES ${made} DESTINATION ${CMAKE_INSTALL_DATADIR}/${destination} RENAME ${file})
endfunction()
barq_generate(man barq.1 man/man1)
barq_generate(bash barq bash-completion/completions)
barq_generate(zsh _barq zsh/vendor-completions)
barq_generate(fish barq.fish fish/vendor_completions.d)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The barq authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libbz2-1.0, libisal2, liblzma5")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
