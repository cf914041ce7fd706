<?xml version="1.0" encoding="UTF-8"?>
<library xmlns:dc="http://purl.org/dc/elements/1.1/">
  <book year="2004" lang="en">
    <title>Trees and Strings</title>
    <author>A. Prefix</author>
    <author>B. Bar</author>
    <dc:subject>algorithms</dc:subject>
  </book>
  <book year="1999">
    <title>Jump Tables</title>
    <author>B. Bar</author>
  </book>
  <book year="2021" lang="cs">
    <title>Holes &amp; Gaps</title>
    <cover><img src="gaps.png"/></cover>
  </book>
</library>
