foreach name : ['text']
  test('chunk-' + name, executable(name, name + '.c', dependencies: test_support_dep),
    kwargs: core_test)
endforeach
