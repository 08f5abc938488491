checker_dep = declare_dependency(
  link_with: static_library('checker', 'checker.c', pic: true, dependencies: gst_video_dep),
  dependencies: gst_video_dep)
checker_plugin = shared_module('gstmngchecker', 'plugin.c', dependencies: checker_dep)

# For programs that do not link the checker, such as gst-launch.
checked_env = test_env
checked_env.append('GST_PLUGIN_PATH_1_0', meson.current_build_dir())
checked_env.set('GST_TRACERS', 'mngchecker')

breaches = executable('breaches', 'breaches.c', dependencies: checker_dep)
test('elements-checker', breaches,
  env: gst_test_env, depends: mng_plugin, protocol: 'tap', timeout: 300)
test('elements-checker-plugin', breaches, args: ['-p', '/checker/eos-without-segment'],
  suite: 'external', env: checked_env, depends: [mng_plugin, checker_plugin],
  protocol: 'tap', timeout: 300)
