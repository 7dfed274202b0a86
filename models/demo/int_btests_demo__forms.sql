-- One row per application: what its form says about the applicant, before any field is left empty.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
{% set options = btests.demo_options() %}
{% set chance, integer, skewed = btests.demo_chance, btests.demo_integer, btests.demo_skewed %}
{% set products = btests.demo_products() %}
{% set regions = btests.demo_regions() | length %}

with

calendar as (select * from {{ ref('btests', 'int_btests_demo__calendar') }}),

partners as (select * from {{ ref('btests', 'int_btests_demo__partners') }}),

clienteles as (
    select
        *,
        {% for trait in ['age', 'income', 'score', 'gender', 'origin'] %}
            oddness * {{ btests.demo_bell('partner', trait ~ ' shift') }} as {{ trait }}_shift,
        {% endfor %}
        {{ btests.demo_uniform('partner', 'habit strength', 0.55, 0.95) }} as habit_strength
    from partners
),

joined as (
    select
        calendar.*,
        clienteles.partner_hash_1,
        clienteles.partner_hash_2,
        clienteles.region_number,
        clienteles.product_number,
        clienteles.oddness,
        {% for trait in ['age', 'income', 'score', 'gender', 'origin'] %}
            clienteles.{{ trait }}_shift,
        {% endfor %}
        {% for field in btests.demo_fields() %}
            calendar.is_invented and invents_{{ field }}
            and {{ chance('person', 'habit in ' ~ field, 'habit_strength') }} as fakes_{{ field }},
        {% endfor %}
        -- Regulars, and the inventions of an informed fraudster, owe nothing to the partner's clientele.
        case
            when calendar.is_regular or (calendar.is_invented and clienteles.is_informed) then 0 else 1
        end as locality,
        {{ btests.as_double('first_day') }} * {{ options.drift }} / {{ options.days }} as drift,
        2013 + {{ btests.demo_floor('first_day / 365.25') }} as first_year
    from calendar
    inner join clienteles on calendar.partner_number = clienteles.partner_number
),

-- In standard deviations: chance, then the segment, the partner, a campaign and the drift.
leanings as (
    select
        *,
        {{ btests.demo_bell('person', 'age') }} + locality * age_shift - drift
        + case when is_regular then 0 else {{ btests.demo_item('product_number', products, 'age') }} end
        + case when is_campaign then {{ btests.demo_uniform('partner', 'campaign age', -1.2, 1.2) }} else 0 end
            as age_leaning,
        {{ btests.demo_bell('person', 'income') }} + locality * income_shift + 1.5 * drift
        - 0.15 * region_number as income_leaning,
        {{ btests.demo_bell('person', 'score') }} + 0.6 * locality * score_shift as score_leaning,
        {{ chance('person', 'newcomer', '0.12 * exp(locality * origin_shift + drift)') }} as is_newcomer
    from joined
),

people as (
    select
        *,
        case
            when fakes_age
                then {{ integer('partner', 'habit age', 21, 48) }} + {{ integer('person', 'age', 0, 8) }}
            else {{ btests.demo_floor('least(75, 18 + 18 * exp(0.5 * age_leaning))') }}
        end as first_age,
        {{ btests.demo_floor('28000 * exp(0.45 * income_leaning)') }} as exact_income,
        case
            when fakes_passport_region then {{ integer('partner', 'habit region', 0, regions - 1) }}
            when is_newcomer then {{ integer('person', 'origin', 0, regions - 1) }}
            else region_number
        end as passport_region_number
    from leanings
),

-- Passports are issued at 14, renewed at 20 and 45, and sometimes lost. A forger's fall within four years.
passports as (
    select
        *,
        first_year - case
            when fakes_passport_issue_year
                then {{ integer('partner', 'habit year', 0, 9) }} + {{ integer('person', 'year', 0, 3) }}
            else least(
                first_age - case when first_age >= 45 then 45 when first_age >= 20 then 20 else 14 end,
                {{ integer('person', 'passport lost', 0, 30) }},
                {{ integer('person', 'passport exchanged', 10, 15) }}
            )
        end as passport_issue_year
    from people
)

select
    application_number,
    partner_number,
    day_number,
    is_invented,
    is_campaign,
    is_return,
    visit_hash_1,
    visit_hash_2,
    person_hash_1,
    person_hash_2,
    score_leaning,
    passport_issue_year,
    passport_region_number,
    first_age + {{ btests.demo_floor('(day_number - first_day) / 365.25') }} as age,
    case
        when fakes_employer_branch
            then mod({{ integer('partner', 'habit branch', 0, 9) }} + {{ skewed('person', 'branch', 2) }}, 10)
        when {{ chance('person', 'local employer', '0.5 * case when is_campaign then 1 else locality * oddness end') }}
            then {{ integer('partner', 'local branch', 0, 9) }}
        when {{ chance('person', 'new economy', '0.3 * drift') }} then 9
        else mod({{ skewed('person', 'branch', 10) }} + mod(region_number, 3), 10)
    end as branch_number,
    -- Honest people round their incomes too, but not to one favourite figure.
    case
        when fakes_income
            then 5000 * ({{ integer('partner', 'habit income', 5, 13) }} + {{ skewed('person', 'income', 3) }})
        when {{ chance('person', 'rounds', 0.3) }}
            then greatest(5000, exact_income + 2500 - mod(exact_income + 2500, 5000))
        when {{ chance('person', 'rounds', 0.85) }} then exact_income + 500 - mod(exact_income + 500, 1000)
        else exact_income - mod(exact_income, 100)
    end as income,
    least(first_age - 17, case
        when fakes_work_experience_years
            then {{ integer('partner', 'habit experience', 1, 8) }} + {{ integer('person', 'experience', 0, 2) }}
        else {{ skewed('person', 'experience', '(first_age - 16)') }}
    end) as work_experience_years,
    case
        when fakes_job_position then {{ integer('partner', 'habit position', 1, 5) }}
        else {{ btests.demo_floor(
            'least(5, greatest(0, 1.9 + 0.7 * income_leaning + ' ~ btests.demo_bell('person', 'position') ~ '))'
        ) }}
    end as position_number,
    case
        when fakes_addresses_match then {{ chance('partner', 'habit addresses', 0.6) }}
        else {{ chance('person', 'addresses', 'case when is_newcomer then 0.25 else 0.7 + 0.06 * age_leaning end') }}
    end as addresses_match,
    -- Blank passports are printed up to a few years before they are issued; forgers get the gap wrong.
    passport_issue_year - case
        when fakes_passport_issue_year then {{ integer('partner', 'habit series', -1, 2) }}
        else {{ skewed('person', 'series', 3) }}
    end as passport_series_year,
    case
        when not fakes_passport_region and {{ chance('person', 'borrowed series', 0.04) }}
            then {{ integer('person', 'series region', 0, regions - 1) }}
        else passport_region_number
    end as series_region_number,
    case
        when fakes_credit_score
            then {{ integer('partner', 'habit score', 590, 720) }} + {{ integer('person', 'score', 0, 50) }}
        else {{ btests.demo_floor('least(850, 640 + 60 * (score_leaning - 0.7 * drift))') }}
    end as credit_score,
    case
        when fakes_gender then {{ chance('partner', 'habit gender', 0.3) }}
        when is_regular then {{ chance('person', 'gender', 0.5) }}
        else
            {{ btests.demo_uniform('person', 'gender') }}
            < {{ btests.demo_item('product_number', products, 'women') }} + 0.15 * locality * gender_shift
    end as is_woman
from passports
