test_inc = include_directories('.')
test_support_dep = declare_dependency(
  link_with: static_library('test-support',
    'support/checks.c', 'support/icc.c', 'support/parts.c', 'support/picture.c',
    'support/play.c', 'support/random.c', 'support/samples.c', 'support/script.c',
    'support/remux.c', 'support/writer.c',
    include_directories: test_inc,
    dependencies: mng_core_dep),
  include_directories: test_inc,
  dependencies: mng_core_dep)

gst_check_dep = dependency('gstreamer-check-1.0', version: gst_req,
  required: has_plugin, disabler: true)

test_env = environment({
  'GST_PLUGIN_PATH_1_0': has_plugin ? mng_plugin_dir : '',
  'GST_REGISTRY_1_0': meson.current_build_dir() / 'registry.bin',
  'CK_DEFAULT_TIMEOUT': '180',
  'G_SLICE': 'always-malloc',
})

if get_option('b_sanitize') != 'none'
  # The plugin scanner is not instrumented, and cannot load the plugin.
  test_env.set('GST_REGISTRY_FORK', 'no')
endif
if get_option('b_sanitize').contains('address')
  # The search for leaks takes a second for each process.
  test_env.set('CK_FORK', 'no')
endif

# For programs that start GStreamer. GLib has no frame pointers; the stacks are
# just deep enough to tell its own leaks, and too shallow to hide ours.
gst_test_env = test_env
gst_test_env.set('ASAN_OPTIONS', 'fast_unwind_on_malloc=0:malloc_context_size=7')
gst_test_env.set('LSAN_OPTIONS',
  'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.supp')

# Declared in every build, so that the linters know its flags.
tsan_lib = static_library('tsan-glib', 'support/tsan.c', dependencies: gst_dep,
  build_by_default: false)
tsan_dep = []
if get_option('b_sanitize') == 'thread'
  tsan_dep = declare_dependency(
    link_whole: tsan_lib,
    link_args: '-rdynamic')
endif

# For GLib test programs that need no GStreamer.
core_test = {'env': {'G_SLICE': 'always-malloc'}, 'protocol': 'tap', 'timeout': 900}

foreach folder : ['base', 'dsp', 'chunk', 'image', 'scene', 'dialect', 'timeline', 'render']
  subdir(folder)
endforeach
subdir('encode')
subdir('mux')
subdir('play')
subdir('check')
if has_plugin
  subdir('elements')
  subdir('elements/robustness')
  subdir('pipelines')
  # scripts/test-builds builds it. It is declared so that the linters know its flags.
  executable('static-plugin', '../install/static-plugin.c',
    dependencies: mng_static_plugin_dep, build_by_default: false)
endif
subdir('loaders')
if has_tools
  subdir('tools')
endif
