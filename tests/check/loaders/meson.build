loader_files_dep = declare_dependency(
  link_with: static_library('loader-files', 'files.c', dependencies: film_dep),
  dependencies: test_support_dep)
viewers = {}

if not is_disabler(pixbuf_loader)
  pixbuf_files = [pixbuf_loader.full_path(), meson.project_source_root() / 'loaders/gdk-pixbuf/mngplay.xml']
  test('loaders-gdk-pixbuf',
    executable('gdk-pixbuf', 'gdk-pixbuf.c', c_args: pixbuf_args,
      dependencies: [loader_files_dep, pixbuf_dep]),
    args: pixbuf_files, depends: pixbuf_loader, kwargs: core_test)
  foreach name : query_loaders.found() ? ['eog', 'gtk_image'] : []
    viewers += {name: [name, pixbuf_loader, query_loaders.full_path()]}
  endforeach
endif

foreach qt, plugin : qt_plugins
  # Qt 5 demands position-independent code.
  qt_program = {'override_options': ['cpp_std=c++17'], 'cpp_args': '-fPIC'}
  test('loaders-' + qt,
    executable(qt, 'qt.cpp', dependencies: [loader_files_dep, qt_deps[qt]], kwargs: qt_program),
    args: plugin, kwargs: core_test)
  viewers += {qt: ['qmovie', plugin,
    executable(qt + '-movie', 'qt-movie.cpp', dependencies: qt_deps[qt], kwargs: qt_program)]}
endforeach

# Each gets the loader, and a program that goes with it. They borrow the workspace of the
# elements' tests.
foreach name, viewer : has_plugin ? viewers : {}
  test('loaders-screen-' + name, pipelines_python,
    args: [files('test_viewers.py'), viewer[1], viewer[2], 'Viewers.test_' + viewer[0]],
    suite: ['apps', 'external'],
    env: applications_env, depends: programs_need, timeout: 300)
endforeach
