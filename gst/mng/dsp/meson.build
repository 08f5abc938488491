mng_dsp_dep = declare_dependency(
  link_with: static_library('mngdsp',
    'blend.c', 'cpu.c', 'dispatch.c', 'dsp.c', 'pixels.c', 'unfilter.c',
    include_directories: mng_inc,
    dependencies: glib_dep,
    pic: true),
  include_directories: mng_inc,
  dependencies: glib_dep)
