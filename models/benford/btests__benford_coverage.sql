-- One row per entity, and one for the whole input: how many amounts are tested, and why the rest are not.
{{ config(enabled=btests.has_input('amounts')) }}
{% set reasons = ['missing', 'negative', 'zero', 'small'] %}

with

amounts as (select * from {{ ref('btests', 'btests__benford_amounts') }}),

entities as (
    select
        entity_id,
        count(*) as amounts,
        count(case when left_out_as is null then 1 end) as tested_amounts,
        {% for reason in reasons %}
            count(case when left_out_as = '{{ reason }}' then 1 end) as {{ reason }}_amounts,
        {% endfor %}
        count(*) - count(entity_id) as amounts_without_entity
    from amounts
    group by entity_id
)

select
    {{ btests.as_text('null') }} as entity_id,
    {{ btests.as_bigint('sum(amounts)') }} as amounts,
    {% for kind in ['tested'] + reasons %}
        {{ btests.as_bigint('sum(' ~ kind ~ '_amounts)') }} as {{ kind }}_amounts,
    {% endfor %}
    {{ btests.as_bigint('sum(amounts_without_entity)') }} as amounts_without_entity
from entities
union all
select * from entities
where entity_id is not null
