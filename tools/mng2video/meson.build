mng2video = executable('mng2video',
  'chain.c',
  'convert.c',
  'encode.c',
  'enlarge.c',
  'feed.c',
  'format.c',
  'info.c',
  'main.c',
  'options.c',
  'plan.c',
  'report.c',
  'signals.c',
  'survey.c',
  'target.c',
  'values.c',
  c_args: '-DPLUGINS_DIR="@0@"'.format(get_option('prefix') / plugins_install_dir),
  dependencies: [mng_core_dep, gst_dep, gst_base_dep, gst_video_dep],
  install: true)

install_man('mng2video.1')

configure_file(
  input: 'mng2video.thumbnailer.in',
  output: 'mng2video.thumbnailer',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: get_option('datadir') / 'thumbnailers')
