<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><dimension ref="A1:D3"/><sheetData>
<row r="1"><c r="A1" t="inlineStr"><is><t>word</t></is></c><c r="B1" t="inlineStr"><is><t>anna</t></is></c><c r="C1" t="inlineStr"><is><t>ben</t></is></c></row>
<row r="2"><c r="A2" t="inlineStr"><is><t>up</t></is></c><c r="B2"><v>1</v></c><c r="C2" t="b"><v>1</v></c><c r="D2" s="1"><v>45658.5</v></c></row>
<row r="3"><c r="A3" t="s"><v>0</v></c><c r="B3" t="e"><v>#N/A</v></c><c r="C3" t="str"><f>A1</f><v>X</v></c></row>
</sheetData></worksheet>
