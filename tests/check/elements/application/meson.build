test('elements-application',
  executable('application', 'actions.c', 'diary.c', 'judge.c', 'knobs.c', 'main.c',
    'stage.c', 'straight.c', 'subject.c', '../../pipelines/pool.c',
    dependencies: [rig_dep, tsan_dep]),
  suite: 'threads', env: gst_test_env, depends: mng_plugin, timeout: 900)
