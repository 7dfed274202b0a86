-- One row per partner with grounds for a case that shares its odd habits with another such: the ring that they form.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set since = btests.day_after(run.last_day, 1 - btests.settings().case_evidence_days) %}

with

leads as (select distinct entity_id from {{ ref('btests', 'int_btests__evidence') }}),

-- A match in one past week may be chance.
companions as (
    select
        entity_id,
        companion_id
    from {{ ref('btests', 'int_btests__weekly_evidence') }}
    where companion_id is not null and week_number >= {{ btests.week_holding(since, run) }}
    group by entity_id, companion_id
    having count(*) > 1 or max(week_number) = {{ btests.week_holding(run.last_day, run) }}
),

links as {{ btests.materialized() }} (
    {% for own in ['entity_id', 'companion_id'] %}
        {% for other in ['entity_id', 'companion_id'] %}
            select
                {{ own }} as entity_id,
                {{ other }} as other_id
            from companions
            {{ 'union all' if not (loop.last and own == 'companion_id') }}
        {% endfor %}
    {% endfor %}
),

firsts_0 as (
    select distinct
        entity_id,
        entity_id as first_id
    from links
),

-- A ring is named for its first member. Each step carries that name one link further.
{% for step in range(1, 7) %}
    firsts_{{ step }} as (
        select
            links.entity_id,
            min({{ btests.by_code_point('firsts.first_id') }}) as first_id
        from links
        inner join firsts_{{ step - 1 }} as firsts on links.other_id = firsts.entity_id
        group by links.entity_id
    ),

{% endfor %}
members as (
    select
        firsts_6.*,
        count(*) over (partition by firsts_6.first_id) as members
    from firsts_6
    inner join leads on firsts_6.entity_id = leads.entity_id
)

select
    entity_id,
    {{ btests.as_text("'ring:' || first_id") }} as ring_id
from members
where members > 1
