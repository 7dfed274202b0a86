-- One row per possible application, with the person who makes it.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
{% set options = btests.demo_options() %}
{% set regulars = options.applications // 200 %}

with

visits as (select * from {{ ref('btests', 'int_btests_demo__visits') }}),

partners as (select * from {{ ref('btests', 'int_btests_demo__partners') }}),

joined as (
    select
        visits.*,
        visits.is_added as is_invented,
        partners.partner_hash_1,
        partners.partner_hash_2,
        partners.region_number,
        partners.repeat_applicants_rate,
        partners.shows_repeat_applicants
    from visits
    inner join partners on visits.partner_number = partners.partner_number
),

-- Regulars shop all over their region. Anyone else may come back: to the first of every four visits.
habits as (
    select
        *,
        not is_added and {{ btests.demo_chance('visit', 'regular', 0.08) }} as is_regular,
        mod(visit_number, 4) > 0
        and {{ btests.demo_chance('visit', 'returns', btests.demo_signal_rate('repeat_applicants')) }} as is_return
    from joined
),

identified as (
    select
        *,
        case
            when is_regular
                then
                    'regular ' || {{ btests.as_text('region_number') }} || ' '
                    || {{ btests.as_text(btests.demo_integer('visit', 'which regular', 0, regulars)) }}
            else
                case when is_added then 'added ' else 'ordinary ' end || {{ btests.as_text('partner_number') }} || ' '
                || {{ btests.as_text('visit_number - case when is_return then mod(visit_number, 4) else 0 end') }}
        end as person
    from habits
)

select
    partner_number,
    visit_number,
    is_added,
    is_regular,
    is_return and not is_regular as is_return,
    visit_hash_1,
    visit_hash_2,
    {{ btests.demo_hash_columns('person', 'person') }}
from identified
