<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-qtbrot">
    <comment>qtbrot project</comment>
    <sub-class-of type="text/plain"/>
    <icon name="qtbrot"/>
    <glob pattern="*.qtbrot"/>
  </mime-type>
</mime-info>
