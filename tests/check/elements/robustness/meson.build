excess_dep = declare_dependency(
  link_with: static_library('excess', 'excess.c',
    dependencies: test_support_dep),
  dependencies: test_support_dep)

robustness_dep = declare_dependency(
  link_with: static_library('robustness-outcome', 'outcome.c',
    dependencies: rig_dep),
  dependencies: [rig_dep, excess_dep])

# The cuts make thousands of pipelines, too many for slow stack traces. The test
# of damage looks for leaks on the same paths.
cuts_env = gst_test_env
cuts_env.set('ASAN_OPTIONS', 'detect_leaks=0')

foreach name, env : {'truncation': cuts_env, 'damage': gst_test_env,
    'writer-mistakes': gst_test_env}
  test('elements-' + name,
    executable(name, name + '.c', dependencies: robustness_dep),
    env: env, depends: mng_plugin, timeout: 600)
endforeach

limits_test = executable('limits', 'limits.c',
  c_args: '-DLIMITS_PAGE="@0@"'.format(meson.project_source_root() / 'docs/limits.md'),
  dependencies: robustness_dep)
test('elements-limits', limits_test,
  env: gst_test_env, depends: mng_plugin, timeout: 600)
test('elements-limits-heavy', limits_test, args: 'heavy',
  suite: ['external', 'heavy'],
  env: gst_test_env, depends: mng_plugin, timeout: 900)

test('elements-stress',
  executable('stress', 'stress.c', dependencies: [robustness_dep, tsan_dep]),
  suite: 'threads', env: gst_test_env, depends: mng_plugin, timeout: 900)

# For scripts/check-limits.
executable('write-excess', 'write-excess.c', dependencies: excess_dep)
executable('time-interrupts', 'time-interrupts.c', dependencies: gst_dep)
