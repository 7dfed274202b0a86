-- One row per lead and application in the days of its evidence. A lead is an entity with grounds for a case.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set measured = btests.measured_columns(btests.counted_signals(run)) + ['oddest_field'] %}
{% set traced = btests.tracing_columns() %}
{% set first_binned = btests.date([btests.first_watched_day(run), btests.evidence_plan(run).first_day] | max) %}
{% set late_flags = run.derived_flags | selectattr('known_within') | list %}
{% set delays = [] %}
{% for flag in late_flags %}
    {% do delays.append(
        'case when reasons_' ~ flag.number ~ '.signal is not null then ' ~ btests.flag_columns([flag])[0] ~ ' end'
    ) %}
{% endfor %}

with

evidence as (
    select * from {{ ref('btests', 'int_btests__evidence') }}
    where is_told and applied_from is not null
),

-- Trust may blame loans from before the days that every build bins.
applications as (
    select {{ (['partner_id'] + traced + measured) | join(', ') }}
    from {{ ref('btests', 'int_btests__flagged_applications') }}
    where applied_on >= {{ first_binned }}
    union all
    select {{ (['partner_id'] + traced + ['applied_on'] + ['null'] * (measured | length - 1)) | join(', ') }}
    from {{ ref('btests', 'stg_btests__unflagged_applications') }}
    where
        applied_on < {{ first_binned }}
        and applied_on >= (select min(evidence.applied_from) from evidence)
),

{% set terms = ref('btests', 'btests__evidence_terms') %}
{% if late_flags %}
    late_reasons as (
        select distinct
            entity_id,
            signal
        from {{ terms }}
        where evidence > 0 and {{ btests.is_recent('as_of', btests.date(run.last_day)) }}
    ),
{% endif %}

-- Where defaults or a verdict speak against a lead, the older applications that they tell of belong to those days too.
members as (
    select
        copies.*,
        {{ btests.add_days('copies.applied_on', 'coalesce(' ~ (delays or [0]) | join(', ') ~ ', 0)') }} as known_on
    from ({{ btests.by_entity('applications') }}) as copies
    {% for flag in late_flags %}
        left join late_reasons as reasons_{{ flag.number }}
            on
                copies.entity_id = reasons_{{ flag.number }}.entity_id
                and reasons_{{ flag.number }}.signal = {{ btests.text(flag.name) }}
    {% endfor %}
    where copies.entity_id in (select evidence.entity_id from evidence)
),

-- Applications need no id, so their days are matched to the evidence first.
days as (
    select distinct
        entity_id,
        applied_on,
        known_on
    from members
),

covered_days as (
    select
        days.entity_id,
        days.applied_on,
        days.known_on,
        count(*) as evidence_count
    from days
    inner join evidence
        on
            days.entity_id = evidence.entity_id
            and (
                days.applied_on between evidence.applied_from and evidence.applied_until
                or days.known_on between evidence.applied_from and evidence.applied_until
            )
    group by days.entity_id, days.applied_on, days.known_on
)

select
    members.*,
    {{ btests.as_integer('covered_days.evidence_count') }} as evidence_count,
    row_number() over (partition by members.entity_id order by members.applied_on) as member_number
from members
inner join covered_days
    on
        members.entity_id = covered_days.entity_id
        and members.applied_on = covered_days.applied_on
        and members.known_on = covered_days.known_on
