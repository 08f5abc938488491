test_inc = include_directories('.')
test_support_dep = declare_dependency(
  link_with: static_library('test-support',
    'support/play.c', 'support/random.c', 'support/writer.c',
    include_directories: test_inc,
    dependencies: mng_core_dep),
  include_directories: test_inc,
  dependencies: mng_core_dep)

gst_check_dep = dependency('gstreamer-check-1.0', version: gst_req)

test_env = environment({
  'GST_PLUGIN_PATH_1_0': mng_plugin_dir,
  'GST_REGISTRY_1_0': meson.current_build_dir() / 'registry.bin',
  'CK_DEFAULT_TIMEOUT': '180',
  'G_SLICE': 'always-malloc',
})

subdir('dsp')
subdir('core')
subdir('dialects')
subdir('elements')
subdir('robustness')
subdir('tools')
