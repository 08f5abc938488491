<?xml version="1.0" encoding="UTF-8"?>
<!-- gdk-pixbuf picks a loader by the media type. shared-mime-info knows JNG only by its
     extension, which a stream does not have. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="image/x-jng">
    <magic>
      <match type="string" value="\x8bJNG\x0d\x0a\x1a\x0a" offset="0"/>
    </magic>
  </mime-type>
</mime-info>
