pixbuf_loader = disabler()
pixbuf_dep = dependency('gdk-pixbuf-2.0', version: '>= 2.40', required: get_option('gdk-pixbuf'))
if not pixbuf_dep.found()
  subdir_done()
endif

# The interface for animations is deprecated, and has no successor.
pixbuf_args = ['-DGDK_PIXBUF_ENABLE_BACKEND', '-DGDK_PIXBUF_DISABLE_DEPRECATION_WARNINGS',
  '-DGLIB_DISABLE_DEPRECATION_WARNINGS']
pixbuf_module_dir = pixbuf_dep.get_variable('gdk_pixbuf_moduledir', default_value: '')
takes_loaders = pixbuf_module_dir != ''
foreach type : ['GdkPixbufModule', 'GdkPixbufAnimationClass']
  takes_loaders = takes_loaders and cc.has_type(type,
    prefix: '#include <gdk-pixbuf/gdk-pixbuf.h>', args: pixbuf_args, dependencies: pixbuf_dep)
endforeach
if not takes_loaders
  reason = 'gdk-pixbuf @0@ takes no loaders'.format(pixbuf_dep.version())
  assert(not get_option('gdk-pixbuf').enabled(), reason)
  message(reason + ', so the loader is left out.')
  subdir_done()
endif

pixbuf_loader = shared_module('pixbufloader-mngplay', 'animation.c', 'io-mngplay.c',
  c_args: pixbuf_args,
  dependencies: [mngplay_dep, pixbuf_dep],
  install_dir: use_toolkit_dirs ? pixbuf_module_dir
    : get_option('libdir') / 'gdk-pixbuf-2.0' / '2.10.0' / 'loaders',
  kwargs: loader_kwargs)
install_data('mngplay.xml', install_dir: get_option('datadir') / 'mime' / 'packages')

query_loaders = find_program(
  pixbuf_dep.get_variable('gdk_pixbuf_query_loaders', default_value: 'gdk-pixbuf-query-loaders'),
  required: false)
if query_loaders.found() and use_toolkit_dirs
  meson.add_install_script('update-caches', query_loaders.full_path(),
    get_option('prefix') / get_option('datadir'))
endif
