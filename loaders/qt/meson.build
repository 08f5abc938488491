# By the name of the option.
qt_plugins = {}
qt_deps = {}

foreach qt : ['qt6', 'qt5']
  wanted = get_option(qt)
  if wanted.disabled() or not add_languages('cpp', native: false, required: wanted)
    continue
  endif
  qt_dep = dependency(qt, modules: ['Core', 'Gui'], required: wanted)
  if not qt_dep.found()
    continue
  endif

  qt_plugins_dir = get_option('libdir') / qt / 'plugins'
  qmake = find_program(qt == 'qt6' ? ['qmake6'] : ['qmake-qt5', 'qmake'], required: false)
  if use_toolkit_dirs and qmake.found() and run_command(
      qmake, '-query', 'QT_VERSION', check: false).stdout().strip() == qt_dep.version()
    qt_plugins_dir = run_command(qmake, '-query', 'QT_INSTALL_PLUGINS', check: true).stdout().strip()
  endif

  # Qt 5 takes the first plugin by name, so this one must sort before libqmng.so.
  qt_plugins += {qt: shared_module('mngplay-' + qt, 'handler.cpp', 'spool.cpp', 'plugin.cpp',
    import(qt).compile_moc(sources: 'plugin.cpp', dependencies: qt_dep),
    cpp_args: '-DQT_PLUGIN',
    dependencies: [mngplay_dep, qt_dep.as_system()],
    override_options: ['cpp_std=c++17'],
    install_dir: qt_plugins_dir / 'imageformats',
    kwargs: loader_kwargs)}
  qt_deps += {qt: qt_dep.as_system()}
endforeach
