"""How the cells look in the workbooks that we write."""

from enum import IntEnum

SCHEMAS = "http://schemas.openxmlformats.org"
MAIN = f"{SCHEMAS}/spreadsheetml/2006/main"


class Style(IntEnum):
    """A cell's style, as its place in the list `cellXfs` of `STYLES`."""

    GENERAL, TEXT, WRAPPED, HEADING, NUMBER_HEADING, HELP, DAY, MINUTE, SECOND, BRIEF = range(10)


STYLES = rf"""<styleSheet xmlns="{MAIN}">
<numFmts count="4"><numFmt numFmtId="164" formatCode="ddd\ yyyy\-mm\-dd"/>
<numFmt numFmtId="165" formatCode="ddd\ yyyy\-mm\-dd\ hh:mm"/>
<numFmt numFmtId="166" formatCode="ddd\ yyyy\-mm\-dd\ hh:mm:ss"/>
<numFmt numFmtId="167" formatCode="ddd\ hh:mm"/></numFmts>
<fonts count="3"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font>
<font><i/><sz val="11"/><color rgb="FF595959"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="2"><border/><border><bottom style="thin"/></border></borders>
<cellStyleXfs count="1"><xf fontId="0"/></cellStyleXfs>
<cellXfs count="{len(Style)}"><xf xfId="0" fontId="0"/>
<xf xfId="0" fontId="0" numFmtId="49" applyNumberFormat="1" applyAlignment="1">
<alignment horizontal="left" indent="1"/></xf>
<xf xfId="0" fontId="0" applyAlignment="1">
<alignment horizontal="left" indent="1" wrapText="1"/></xf>
<xf xfId="0" fontId="1" borderId="1" applyFont="1" applyBorder="1" applyAlignment="1">
<alignment horizontal="left" indent="1" wrapText="1"/></xf>
<xf xfId="0" fontId="1" borderId="1" applyFont="1" applyBorder="1" applyAlignment="1">
<alignment horizontal="right" wrapText="1"/></xf>
<xf xfId="0" fontId="2" applyFont="1"/>
<xf xfId="0" fontId="0" numFmtId="164" applyNumberFormat="1"/>
<xf xfId="0" fontId="0" numFmtId="165" applyNumberFormat="1"/>
<xf xfId="0" fontId="0" numFmtId="166" applyNumberFormat="1"/>
<xf xfId="0" fontId="0" numFmtId="167" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""
