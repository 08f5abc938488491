foreach name : ['cuts']
  test('mux-' + name, executable(name, name + '.c', dependencies: test_support_dep),
    kwargs: core_test)
endforeach
