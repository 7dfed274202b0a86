{# The evidence models of the parts that are set. #}
{% macro evidence_models() %}
    {% set models = [] %}
    {% for model, is_set in [
        ('int_btests__alert_evidence', btests.has_input('applications')),
        ('int_btests__profile_evidence', btests.has_input('applications')),
        ('int_btests__trust_evidence', btests.has_trust()),
        ('int_btests__scenario_evidence', btests.has_scenarios()),
        ('int_btests__card_evidence', btests.has_input('transactions')),
    ] if is_set %}
        {% do models.append(model) %}
    {% endfor %}
    {{ return(models) }}
{% endmacro %}


{% macro has_cases() %}{{ return(btests.evidence_models() | length > 0) }}{% endmacro %}


{#
    What every evidence model gives. `as_of` is the last day of the input that it comes from. `is_fresh` is false
    if it only repeats what the entity's last investigation saw. A weak profile or trust has `opens_case` false.
#}
{% macro evidence_columns() %}
    {{ return({
        'entity_id': 'text', 'kind': 'text', 'source_id': 'text', 'occurred_on': 'date', 'as_of': 'date',
        'applied_from': 'date', 'applied_until': 'date', 'confidence': 'double', 'amount': 'money',
        'opens_case': 'boolean', 'is_fresh': 'boolean', 'description': 'text',
    }) }}
{% endmacro %}


{% macro typed_evidence(relation) -%}
    select
        {%- for name, kind in btests.evidence_columns().items() %}
        cast({{ name }} as {{ btests.type_of(kind) }}) as {{ name }}{{ ',' if not loop.last }}
        {%- endfor %}
    from {{ relation }}
{%- endmacro %}


{# The kinds of evidence in the order in which a summary tells them, with its noun for a further one. #}
{% macro evidence_kinds() %}
    {{ return({
        'trigger': 'alert', 'score': 'score alert', 'profile': none, 'trust': none,
        'scenario': 'scenario', 'card': 'transaction',
    }) }}
{% endmacro %}


{# Whether a day is one of the last btests_case_evidence_days. #}
{% macro is_recent(day, today) %}
    {{ return(day ~ ' > ' ~ btests.add_days(today, -btests.settings().case_evidence_days)) }}
{% endmacro %}


{# The first day of any application behind the evidence. As a literal it lets the warehouse skip the earlier ones. #}
{% macro first_day_of_evidence(evidence) %}
    {% set query = 'select ' ~ btests.as_text('min(applied_from)') ~ ' as first_day from ' ~ evidence %}
    {% set first_day = btests.query_rows(query)[0].first_day if btests.is_built(evidence) else none %}
    {{ return(btests.date(first_day or btests.scope().input.last_day)) }}
{% endmacro %}
