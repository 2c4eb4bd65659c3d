<?xml version="1.0"?>
<p:ISO5436_2 xmlns:p="http://www.opengps.eu/2008/ISO5436_2"><Record1><Axes>
<CX><AxisType>I</AxisType><Increment>2e-4</Increment></CX><CY><AxisType>I</AxisType><Increment>1e-4</Increment></CY>
<CZ><AxisType>A</AxisType><DataType>D</DataType></CZ></Axes></Record1>
<Record3><MatrixDimension><SizeX>5</SizeX><SizeY>4</SizeY><SizeZ>1</SizeZ></MatrixDimension><DataList><Datum>11e-6</Datum><Datum>12e-6</Datum><Datum>14e-6</Datum><Datum>18e-6</Datum><Datum>13e-6</Datum><Datum>21e-6</Datum><Datum>23e-6</Datum><Datum/><Datum>22e-6</Datum><Datum>24e-6</Datum><Datum>35e-6</Datum><Datum>31e-6</Datum><Datum>32e-6</Datum><Datum>38e-6</Datum><Datum>33e-6</Datum><Datum>44e-6</Datum><Datum>49e-6</Datum><Datum>41e-6</Datum><Datum>42e-6</Datum><Datum>47e-6</Datum></DataList></Record3></p:ISO5436_2>
