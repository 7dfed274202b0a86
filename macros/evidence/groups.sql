{# The columns of a binned application that the engine reads, but for its partner. #}
{% macro measured_columns(predictors) %}
    {% set levels = [] %}
    {% for predictor in btests.b_tests(predictors) %}{% do levels.append('level_' ~ predictor.number) %}{% endfor %}
    {{ return(['applied_on', 'segment'] + levels + btests.flag_columns(predictors)) }}
{% endmacro %}


{# One row per binned application and group that it is known to be in by the run's last day, with its `keys`. #}
{% macro group_members(applications, keys, run) -%}
    {%- set slots = [] -%}
    {#- An application is in one group of a B-test, and in any of a flag's. -#}
    {%- for predictor in run.settings.predictors -%}
        {%- set own = btests.scorecard_groups(predictor) -%}
        {%- for rivals in own | batch(1 if predictor.type == 'concentration' else own | length) -%}
            {%- do slots.append({'slot': slots | length, 'predictor_number': predictor.number, 'rivals': rivals}) -%}
        {%- endfor -%}
    {%- endfor -%}
    select * from (
        select
            {{ keys }},
            slots.predictor_number,
            case slots.slot
                {%- for slot in slots %}
                when {{ slot.slot }} then case
                    {%- for group in slot.rivals %} when {{ group.condition }} then {{ group.group_number }}{% endfor %}
                end
                {%- endfor %}
            end as group_number
        from (
            select *, {{ btests.days_between('applied_on', btests.date(run.last_day)) }} as days_left
            from {{ applications }}
        ) as dated
        cross join ({{ btests.literal_rows({'slot': 'integer', 'predictor_number': 'integer'}, slots) }}) as slots
    ) as slotted
    where group_number is not null
{%- endmacro %}


{# One row per value of `keys`, B-test and group, even an empty one: its `hits` among those `applications`. #}
{% macro group_hits(periodic, plan, keys) -%}
    {%- if not plan.predictors -%}
        {{ return(btests.literal_rows(dict(dict.fromkeys(keys, 'text'),
            predictor_number='integer', group_number='integer', hits='double', applications='double'), [])) }}
    {%- endif -%}
    select
        {{ keys | join(', ') }}, counts.predictor_number, group_number,
        {{ btests.as_double(btests.numbered_column('group_number', plan.groups, 'hits_#')) }} as hits,
        {{ btests.as_double('hits_' ~ plan.groups | join(' + hits_')) }} as applications
    from ({{ btests.group_counts(periodic, plan, plan.window_days, keys) }}) as counts
    inner join ({{ btests.scorecard_group_rows(plan.predictors) }}) as counted
        on counts.predictor_number = counted.predictor_number
{%- endmacro %}


{# `mean_lifts` for some applications of each `entity_id`, which takes the place of its `partner_number`. #}
{% macro entity_lifts(applications, plan) -%}
    {{ btests.mean_lifts('(select entity_id as partner_number, 0 as period_number, segment, count(*) as applications
        from ' ~ applications ~ ' group by entity_id, segment)', plan) }}
{%- endmacro %}


{# SQL for a group's share in an entity's segments. It reads a row of `portfolio` and one of those `mean_lifts`. #}
{% macro entity_segment_share(group_number, plan) %}
    {% set own = [] %}
    {% for name in ['portfolio.hits', 'portfolio.usual', 'mean_lifts.lift'] %}
        {% do own.append(btests.numbered_column(group_number, plan.groups, name ~ '_#')) %}
    {% endfor %}
    {{ return(btests.segment_share(own[0], 'portfolio.applications', own[1], own[2])) }}
{% endmacro %}


{# SQL for a group's share in an entity's past, drawn towards its segment's. It reads `segment_size`. #}
{% macro own_share(past_hits, past_applications, segment_share) %}
    {{ return(btests.clipped('(' ~ past_hits ~ ' + segment_size * ' ~ segment_share ~ ') / (' ~ past_applications
        ~ ' + segment_size)', '2e-3', '998e-3')) }}
{% endmacro %}


{# SQL for the applications that such a share is known as if from. It reads `within_spread` too. #}
{% macro own_size(past_applications) %}
    {{ return('1 / (1 / (' ~ past_applications ~ ' + segment_size) + within_spread)') }}
{% endmacro %}
