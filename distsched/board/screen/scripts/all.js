{% import "page/chart/parts.html" as shared %}
{{ shared.scripts() }}
{% for script in ["wishes", "panels", "dragging", "start"] %}
{% include "scripts/" ~ script ~ ".js" %}

{% endfor %}
