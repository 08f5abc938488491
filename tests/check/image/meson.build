foreach name : ['decode', 'jpeg-damage', 'jpeg-depth']
  test('image-' + name, executable(name, name + '.c', dependencies: test_support_dep),
    kwargs: core_test)
endforeach
