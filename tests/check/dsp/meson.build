dsp_harness_dep = declare_dependency(
  link_with: [
    static_library('dsp-harness', 'harness.c',
      include_directories: mng_inc,
      dependencies: glib_headers_dep),
    mng_dsp_lib,
  ],
  include_directories: mng_inc,
  dependencies: glib_headers_dep)

test('dsp-kernels',
  executable('test-dsp',
    'equal.c', 'main.c', 'pixel-values.c', 'unfilter-values.c', 'yuv-values.c',
    dependencies: dsp_harness_dep),
  protocol: 'tap',
  timeout: 120)

test('dsp-cpu-mask',
  executable('test-cpu-mask', 'cpu-mask.c',
    dependencies: [dsp_harness_dep, mng_dsp_dep]),
  protocol: 'tap')

benchmark('dsp-speed',
  executable('dsp-speed', 'speed.c', dependencies: dsp_harness_dep),
  verbose: true)
