sensord_find_libraries(alsa libadwaita-1)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(sensord-view ${sources})
target_link_libraries(sensord-view PRIVATE client draw PkgConfig::alsa PkgConfig::libadwaita-1)
target_compile_definitions(sensord-view PRIVATE G_LOG_DOMAIN="sensord-view"
  LOCALE_DIR="${CMAKE_INSTALL_FULL_LOCALEDIR}")
# GTK's callbacks have parameters that few of them need.
target_compile_options(sensord-view PRIVATE -Wno-unused-parameter)

# The template for translators. A catalogue po/LANGUAGE.po is built and installed by being there.
file(GLOB_RECURSE texts RELATIVE ${PROJECT_SOURCE_DIR} ../*.c ${PROJECT_SOURCE_DIR}/daemon/*.c)
add_custom_target(pot COMMAND xgettext --from-code=UTF-8 -k_ -kN_ -o ${PROJECT_BINARY_DIR}/sensord.pot ${texts}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
file(GLOB catalogues CONFIGURE_DEPENDS po/*.po)
foreach(catalogue IN LISTS catalogues)
  get_filename_component(language ${catalogue} NAME_WE)
  add_custom_target(mo-${language} ALL COMMAND msgfmt -o ${language}.mo ${catalogue})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${language}.mo RENAME sensord.mo
    DESTINATION ${CMAKE_INSTALL_LOCALEDIR}/${language}/LC_MESSAGES COMPONENT view)
endforeach()

install(TARGETS sensord-view COMPONENT view)
install(FILES sensord-view.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications COMPONENT view)
install(FILES sensord-view.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps
  COMPONENT view)
