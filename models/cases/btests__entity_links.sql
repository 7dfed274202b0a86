-- One row per two entities of a level, either way round, and what they have shared in the last year: phones or
-- applicants. The values themselves never leave this query.
{% set identities = btests.settings().predictors | selectattr('preset', 'equalto', 'bureau_hits') | list %}
{{ config(enabled=btests.has_input('applications') and identities != []) }}
{% set relation, run = btests.input_relation('applications'), btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fields = btests.application_fields(relation, dict(btests.settings(), predictors=identities[:1])) %}
{% set input = 'input_' ~ (identities[0].number if identities) %}

with

typed as ({{ btests.select_fields(relation, fields) }}),

applications as (
    select
        {{ btests.entity_id_columns() }}
        partner_id,
        applied_on,
        {{ input }}_applicant_id as applicant,
        {{ input }}_phone as phone
    from typed
    where {{ btests.within('applied_on', [btests.day_after(run.last_day, -364), run.last_day]) }}
),

given as (
    select
        *,
        {{ btests.as_text("'applicant'") }} as link,
        applicant as shared_value
    from applications
    union all
    select
        *,
        'phone' as link,
        phone as shared_value
    from applications
),

repeated as (
    select
        link,
        shared_value
    from given
    where shared_value is not null
    group by link, shared_value
    -- One applicant's own phone is no second link.
    having count(*) > 1 and (link = 'applicant' or min(applicant) < max(applicant) or count(applicant) < count(*))
),

repeats as (
    select given.*
    from given
    inner join repeated on given.link = repeated.link and given.shared_value = repeated.shared_value
),

holdings as (
    select
        link,
        shared_value,
        entity_id,
        max(case when entity_id = partner_id then 'partner' else {{ btests.level_name('entity_id') }} end)
            as entity_level,
        count(*) as applications,
        max(applied_on) as last_applied_on
    from ({{ btests.by_entity('repeats') }}) as copies
    group by link, shared_value, entity_id
),

counted as (
    select
        *,
        count(*) over (partition by link, shared_value, entity_level) as sharers,
        count(case when entity_level = 'partner' then 1 end) over (partition by link, shared_value) as partners
    from holdings
),

-- What many share is a placeholder. Leaving it out also bounds the join below.
telling as (
    select * from counted
    where sharers between 2 and {{ btests.most_sharers() }} and partners <= {{ btests.most_sharers() }}
)

select
    own.entity_id,
    other.entity_id as other_entity_id,
    own.link,
    {{ btests.as_integer('sum(own.applications)') }} as applications,
    {{ btests.as_integer('count(*)') }} as shared_values,
    max(own.last_applied_on) as last_applied_on
from telling as own
inner join telling as other
    on
        own.link = other.link
        and own.shared_value = other.shared_value
        and own.entity_level = other.entity_level
        and own.entity_id != other.entity_id
group by own.entity_id, other.entity_id, own.link
