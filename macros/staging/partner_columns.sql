{#
    The last step of a BI table with a partner: the rows of the CTE `own`, and then btests_passthrough_columns.
    `left_out` are its own columns whose names an earlier release let a pass-through column have, and so cannot refuse.
#}
{% macro with_partner_columns(own, partner_details, left_out=[]) %}
    {%- set names = [] -%}
    {%- for name in btests.settings().passthrough_columns if name | lower not in left_out -%}
        {%- do names.append(name) -%}
    {%- endfor -%}
    select
        {{ own }}.*
        {%- for name in names %},
        details.detail_{{ loop.index }} as {{ btests.new_identifier(name) }}
        {%- endfor %}
    from {{ own }}
    {%- if names %}
    left join (
        select
            {%- for name in names %}
            max(case when column_name = {{ btests.text(name) }} then column_value end) as detail_{{ loop.index }},
            {%- endfor %}
            detailed_id
        from (
            select *, {{ btests.read_id('partner_id') }} as detailed_id from {{ btests.from_view(partner_details) }}
        ) as stored_details
        group by detailed_id
    ) as details on {{ own }}.partner_id = details.detailed_id
    {%- endif %}
{%- endmacro %}


{# A select list of a stored alert. An earlier release kept its partner's id as written, such as 123.0. #}
{% macro stored_alert(table) %}
    {% set columns = [] %}
    {% for name in btests.alert_columns() %}
        {% set column = table ~ '.' ~ name %}
        {% do columns.append(btests.read_id(column) ~ ' as ' ~ name if name == 'partner_id' else column) %}
    {% endfor %}
    {{ return(columns | join(', ')) }}
{% endmacro %}


{# Whether two rows are one alert. Their alert_id differs if one was raised under the partner's id as written. #}
{% macro is_same_alert(one, other) -%}
    {% for name in ['run_key', 'trigger_id', 'window_start'] -%}
    {{ one }}.{{ name }} = {{ other }}.{{ name }} and
    {% endfor -%}
    {{ btests.read_id(one ~ '.partner_id') }} = {{ btests.read_id(other ~ '.partner_id') }}
{%- endmacro %}


{# Columns that btests__cases gained after its release. One gives way to a pass-through column of its name. #}
{% macro case_column_names() %}
    {% set names, passed = {}, btests.settings().passthrough_columns | map('lower') | list %}
    {% for name in ['entity_level', 'status', 'owner', 'first_queued_on', 'ring_id'] %}
        {% do names.update({name: 'btests_' ~ name if name in passed else name}) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# A pass-through column must not have the name of a column of those tables, which DuckDB would rename in silence. #}
{% macro check_passthrough_columns(names) %}
    {% set taken = btests.alert_columns() + btests.metric_labels() | list + '''
        window_key window_end variant flagged_applications share bin bin_label expected_share raised_at is_current
        score mix_change_points mix_gap_points flag_rise_points volume_jump_points reason_1 reason_2 reason_3
        current_from last_applied_on current_applications history_applications effective_applications distance
        change_confidence matched_rules rule_confidence case_rank entity_id is_alarm expected_risk fraud_confidence
        di_confidence estimated_cost summary evidence_kinds evidence_count first_evidence_on last_evidence_on
        last_verdict last_closed_on as_of
    '''.split() %}
    {% for name in names %}
        {% if name | lower in taken %}
            {% do btests.fail("btests_passthrough_columns names '" ~ name
                ~ "', and a BI table has a column of that name already. Rename the column upstream.") %}
        {% endif %}
        {% do taken.append(name | lower) %}
    {% endfor %}
{% endmacro %}


{# A pre-hook of stg_btests__partner_details: removes the rows that this build makes anew. #}
{% macro forget_present_partners(input_model) %}
    {% if not is_incremental() or flags.EMPTY %}{{ return('') }}{% endif %}
    {% if not btests.settings().passthrough_columns %}{{ return(btests.delete_rows(this, '1 = 1')) }}{% endif %}
    {{ return(btests.delete_rows(this, btests.read_id('partner_id') ~ ' in (select entity_id from ('
        ~ btests.dated_rows('applications') ~ ') as dated where '
        ~ btests.is_in_span('row_day', btests.row_of(input_model)) ~ ')')) }}
{% endmacro %}
