{# A query of the closed investigations, which has no rows if that input is not set. #}
{% macro investigations() %}
    {% if btests.has_input('investigations') %}
        {{ return('select * from ' ~ ref('btests', 'stg_btests__investigations')) }}
    {% endif %}
    {{ return(btests.literal_rows({'partner_id': 'text', 'closed_on': 'date', 'verdict': 'text', 'blocked_on': 'date'}, [])) }}
{% endmacro %}


{# An investigation judges the alerts of this many days before it closed. #}
{% macro verdict_days() %}{{ return(365) }}{% endmacro %}
