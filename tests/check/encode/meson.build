foreach name : ['difference', 'palette', 'png']
  test('encode-' + name,
    executable('test-' + name, name + '.c', dependencies: test_support_dep),
    protocol: 'tap')
endforeach
