# The loaders use only the public library. A distribution's build finds it with no rpath.
loader_kwargs = {
  'include_directories': include_directories('.'),
  'gnu_symbol_visibility': 'hidden',
  'install': true,
  'install_rpath': get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir'),
}
# The toolkits do not look under /usr/local unless they live there themselves.
use_toolkit_dirs = get_option('prefix') in ['/usr', '/usr/local']

subdir('gdk-pixbuf')
subdir('qt')
