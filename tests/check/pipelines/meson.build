foreach name : ['sizes']
  test('pipelines-' + name, executable(name, name + '.c', dependencies: rig_dep),
    env: gst_test_env, depends: mng_plugin, timeout: 600)
endforeach
