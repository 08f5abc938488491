foreach name : ['damage', 'rules']
  test('check-' + name,
    executable(name, name + '.c', 'listing.c', dependencies: dialect_samples_dep),
    kwargs: core_test)
endforeach
