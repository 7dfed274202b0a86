-- One row per application, as the demo lender's own systems would hold it.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
{% set options = btests.demo_options() %}
{% set chance, integer, uniform = btests.demo_chance, btests.demo_integer, btests.demo_uniform %}
{% set last_day = options.days - 1 %}
{% set regions = btests.demo_regions() %}
{% set products = btests.demo_products() %}
{% set branches = [
    'trade', 'manufacturing', 'services', 'construction', 'transport',
    'education', 'health', 'government', 'agriculture', 'technology',
] %}
{% set positions = ['labourer', 'skilled worker', 'clerk', 'specialist', 'manager', 'owner'] %}
{% set shop_names = ['Amber', 'Birch', 'Comet', 'Delta', 'Ember', 'Falcon', 'Granite', 'Harbour', 'Iris', 'Juniper'] %}
{% set streets = ['Mill', 'Station', 'Garden', 'School', 'Forest', 'Bridge', 'Market', 'Meadow'] %}

with

forms as (select * from {{ ref('btests', 'int_btests_demo__forms') }}),

partners as (select * from {{ ref('btests', 'int_btests_demo__partners') }}),

offices as (
    select
        *,
        {{ btests.demo_item('mod(partner_number, 10)', shop_names) }} || ' '
        || {{ btests.demo_item('product_number', products, 'name') }} || ' '
        || {{ btests.as_text('partner_number + 1') }} as partner_name,
        {{ btests.demo_item('region_number', regions) }} || ' desk '
        || {{ btests.as_text(integer('partner', 'manager', 1, 3)) }} as manager,
        'K' || {{ btests.as_text('100 * region_number + 100 + ' ~ integer('partner', 'chain', 0, 7)) }} as chain_id,
        case when relative_size < 0.7 then 1 when relative_size < 2 then 2 else 3 end as clerks,
        48 + 3 * mod(region_number, 3) + {{ uniform('partner', 'latitude') }} as office_latitude,
        36 + 3 * region_number + {{ uniform('partner', 'longitude') }} as office_longitude,
        {{ btests.demo_item('product_number', products, 'price') }}
        * exp(0.2 * {{ btests.demo_bell('partner', 'price') }}) as price
    from partners
),

requests as (
    select
        forms.*,
        {% for column in [
            'partner_id', 'partner_name', 'manager', 'chain_id', 'partner_hash_1', 'partner_hash_2', 'region_number',
            'product_number', 'office_latitude', 'office_longitude', 'price', 'default_rate',
        ] %}
            offices.{{ column }},
        {% endfor %}
        -- Most frauds are one clerk's. Roving agents take a tenth of the honest applicants, all over their region.
        case
            when forms.is_invented and {{ chance('partner', 'lone clerk', 0.7) }} then offices.partner_id || '-1'
            when not forms.is_invented and {{ chance('visit', 'roving', 0.1) }}
                then 'R' || {{ btests.as_text('10 * region_number + 10 + ' ~ integer('visit', 'agent', 0, 3)) }}
            else offices.partner_id || '-' || {{ btests.as_text(integer('visit', 'clerk', 1, 'clerks')) }}
        end as employee_id,
        {% for signal in ['bureau_flag', 'shared_phones', 'young_sim', 'distant_clients', 'quick_utilisation'] %}
            {{ chance('person', signal, btests.demo_signal_rate(signal)) }} as has_{{ signal }},
        {% endfor %}
        case
            -- Whoever recycles applicants tries for cash first, and falls back on goods.
            when
                forms.is_invented and offices.shows_repeat_applicants and not forms.is_return
                and {{ chance('visit', 'cash first', 0.3) }}
                then 'cash'
            when forms.is_invented and offices.shows_quick_utilisation and {{ chance('visit', 'cashes out', 0.4) }}
                then 'card'
            when {{ chance('visit', 'loan type', uniform('partner', 'card share', 0, 0.2)) }} then 'card'
            when {{ chance('visit', 'cash', uniform('partner', 'cash share', 0, 0.2)) }} then 'cash'
            else 'pos'
        end as loan_type,
        {{ chance(
            'visit', 'moved', 'case when is_invented and shows_repeat_applicants then 0.5 else 0.04 end'
        ) }} as has_moved
    from forms
    inner join offices on forms.partner_number = offices.partner_number
),

decisions as (
    select
        *,
        {{ chance(
            'visit', 'declined',
            "case when loan_type = 'cash' then 0.45 else 0.14 end + (640 - credit_score) * 0.001"
        ) }} as is_declined,
        10 * {{ btests.demo_floor(
            "price / 10 * case when loan_type = 'pos' then 1 else 1.5 end * case when is_invented then "
            ~ uniform('partner', 'greed', 1, 1.4) ~ ' else 1 end * exp(0.5 * '
            ~ btests.demo_bell('visit', 'amount') ~ ')'
        ) }} as requested_amount,
        case
            when is_invented then {{ uniform('partner', 'invented risk', 0.6, 0.95) }}
            else
                default_rate * exp(-0.5 * score_leaning)
                * case when is_campaign then {{ uniform('partner', 'campaign risk', 0.6, 2.4) }} else 1 end
                * case when has_bureau_flag or has_young_sim then 1.5 else 1 end
        end as default_chance,
        day_number + {{ btests.demo_skewed('visit', 'activation', 15) }} as activation_day,
        case
            when has_quick_utilisation then {{ uniform('visit', 'spending', 0.4, 0.95) }}
            else 0.12 * power({{ uniform('visit', 'spending') }}, 2)
        end as daily_spending_share,
        -- How far, in degrees, an address may lie from the office.
        case when has_distant_clients then {{ uniform('person', 'reach', 0.5, 6) }} else 0.15 end as reach
    from requests
),

cards as (
    select
        *,
        loan_type = 'card' and not is_declined as has_card
    from decisions
)

select
    'A' || lpad({{ btests.as_text('application_number') }}, 10, '0') as application_id,
    partner_id,
    {{ btests.demo_date('day_number') }} as applied_on,
    case when not is_declined then requested_amount end as amount,
    case
        when not is_declined and day_number <= {{ last_day - 120 }}
            then {{ chance('visit', 'default', 'default_chance') }}
    end as defaulted,
    {{ btests.demo_item('region_number', regions) }} as region,
    {{ btests.demo_item('product_number', products, 'name') }} as product,
    partner_name,
    manager,
    employee_id,
    chain_id,
    {% for column, value in {
        'employer_branch': btests.demo_item('branch_number', branches),
        'income': 'income',
        'work_experience_years': 'work_experience_years',
        'job_position': btests.demo_item('position_number', positions),
        'credit_score': 'credit_score',
        'sim_age_days': 'case when has_young_sim then ' ~ btests.demo_skewed('person', 'sim', 90)
            ~ ' else ' ~ integer('person', 'sim', 90, 3600) ~ ' end',
    }.items() %}
        -- Some partners leave more of this field empty than others.
        case
            when not {{ chance('visit', 'no ' ~ column, uniform('partner', 'no ' ~ column, 0, 0.07)) }}
                then {{ value }}
        end as {{ column }},
    {% endfor %}
    addresses_match,
    passport_series_year,
    passport_issue_year,
    age,
    {{ btests.demo_item('passport_region_number', regions) }} as passport_region,
    {{ btests.demo_item('series_region_number', regions) }} as passport_series_region,
    case when is_woman then 'female' else 'male' end as gender,
    has_bureau_flag as bureau_flag,
    'C' || lpad({{ btests.as_text('person_hash_1 * 10000 + mod(person_hash_2, 10000)') }}, 14, '0') as applicant_id,
    '+0' || lpad({{ btests.as_text(
        'case when has_shared_phones then partner_hash_2 * 1000 + ' ~ btests.demo_skewed('person', 'shop phone', 4)
        ~ ' else person_hash_2 * 1000 + mod(person_hash_1, 1000) end'
    ) }}, 13, '0') as phone,
    {{ btests.as_text('1 + mod(case when has_moved then visit_hash_1 else person_hash_1 end, 300)') }} || ' '
    || {{ btests.demo_item('mod(person_hash_2, 8)', streets) }} || ' Street' as address,
    loan_type,
    is_declined,
    {% for axis in ['latitude', 'longitude'] %}
        {% set office = 'office_' ~ axis %}
        {% set home = uniform('person', 'home ' ~ axis, -1, 1) %}
        {% set lodging = uniform('person', 'lodging ' ~ axis, -0.5, 0.5) %}
        {% set actual = office ~ ' + reach * case when addresses_match then ' ~ home ~ ' else ' ~ lodging ~ ' end' %}
        {% for place, degrees in {
            'office': office,
            'registered': office ~ ' + reach * ' ~ home,
            'actual': actual,
            'work': actual ~ ' + ' ~ uniform('person', 'work ' ~ axis, -0.15, 0.15),
        }.items() %}
            {{ btests.as_double('floor(10000 * (' ~ degrees ~ '))') }} / 10000 as {{ place }}_{{ axis }},
        {% endfor %}
    {% endfor %}
    case when has_card then requested_amount end as card_limit,
    {% for day in range(1, 11) %}
        {% set spent_share = '(1 - power(1 - daily_spending_share, ' ~ day ~ '))' %}
        case
            when has_card and activation_day + {{ day }} <= {{ last_day }}
                then {{ btests.demo_floor('0.5 + requested_amount * ' ~ spent_share) }}
        end as spent_by_day_{{ day }},
    {% endfor %}
    case when has_card and activation_day <= {{ last_day }} then {{ btests.demo_date('activation_day') }} end
        as card_activated_on
from cards
