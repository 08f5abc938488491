desktop_dirs = {
  'bindir': get_option('prefix') / get_option('bindir'),
  'libexecdir': get_option('prefix') / get_option('libexecdir'),
}

configure_file(
  input: 'mng2video.thumbnailer.in',
  output: 'mng2video.thumbnailer',
  configuration: desktop_dirs,
  install_dir: get_option('datadir') / 'thumbnailers')

configure_file(
  input: 'gst-mng-play.desktop.in',
  output: 'gst-mng-play.desktop',
  configuration: desktop_dirs,
  install_dir: get_option('datadir') / 'applications')

configure_file(
  input: 'gst-mng-play.in',
  output: 'gst-mng-play',
  configuration: desktop_dirs,
  install_dir: get_option('libexecdir'),
  install_mode: 'rwxr-xr-x')

meson.add_install_script('update-database',
  get_option('prefix') / get_option('datadir') / 'applications')
