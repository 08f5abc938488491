foreach name : ['leap', 'overlap', 'steps', 'timing']
  test('timeline-' + name, executable(name, name + '.c', dependencies: test_support_dep),
    kwargs: core_test)
endforeach
