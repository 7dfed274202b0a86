{#
    How `btests drill` plants frauds. It calls these in a trial: each ref is then the trial's table, or one only read.
    `calendar` has the `first_day` of the planting, its `period_days`, the `judged_days`, and the `default_days`.
#}

{# The days that the real early defaults took to become known, each with how many did. #}
{% macro drill_default_delays(run) -%}
    select delay_days, count(*) as loans
    from (
        select {{ btests.default_delay(run.settings) }} as delay_days
        from {{ ref('btests', 'stg_btests__scoring_applications') }}
    ) as delays
    where delay_days is not null
    group by delay_days
{%- endmacro %}


{# The applications that frauds are planted in. Each is known by its segment and its `pool_place` there. #}
{% macro drill_pool(run, calendar) -%}
    {%- set segment = 'segment_' ~ run.settings.segment_by | length if run.settings.segment_by else "'(All)'" -%}
    select
        *,
        row_number() over (
            partition by pool_segment order by applied_on, partner_id, checksum, application_id, amount, defaulted
        ) - 1 as pool_place,
        count(*) over (partition by pool_segment) as pool_size
    from (
        select *, {{ btests.as_text(segment) }} as pool_segment
        from {{ ref('btests', 'stg_btests__scoring_applications') }}
        where applied_on >= {{ btests.date(calendar.first_day) }}
    ) as recent
{%- endmacro %}


{# What an inventor chooses from, by `place`: 200 quantiles of a number, or the common answers, commonest first. #}
{% macro drill_answers(run, pool) -%}
    {{ btests.literal_rows({'field': 'integer', 'place': 'integer', 'amount': 'double', 'category': 'text'}, []) }}
    {%- for predictor in btests.b_tests(run.settings.predictors) %}
    {%- set value = 'value_' ~ predictor.number %}
    union all
    {%- if predictor.type == 'numeric' %}
    select {{ predictor.number }}, tile - 1, min({{ value }}), {{ btests.as_text('null') }}
    from (
        select {{ value }}, ntile(200) over (order by {{ value }}) as tile from {{ pool }} where {{ value }} is not null
    ) as tiled
    group by tile
    {%- else %}
    select {{ predictor.number }}, place, {{ btests.as_double('null') }}, {{ value }}
    from (
        select
            {{ value }},
            row_number() over (order by count(*) desc, {{ btests.by_code_point(value) }}) - 1 as place,
            100 * count(*) >= sum(count(*)) over () as is_common
        from {{ pool }}
        where {{ value }} is not null
        group by {{ value }}
    ) as counted
    where is_common or place < 2
    {%- endif %}
    {%- endfor %}
{%- endmacro %}


{#
    The pool with frauds in it. python/btests/drill/schemes.py says what each column of `cheats` and `touches` does.
    A false application takes the place of a true one, or comes on top as another partner's form of the same segment,
    so that no scheme copies the cheat's own applicants unless it means to.
#}
{% macro planted_applications(run, calendar, pool, answers, cheats, touches, seed) -%}
    {%- set staged = btests.column_types('select * from ' ~ pool ~ ' where 1 = 0') | map('lower') | list -%}
    {%- set columns = staged | reject('in', ['pool_segment', 'pool_place', 'pool_size']) | list -%}
    {%- set b_tests, draws, changed = btests.b_tests(run.settings.predictors), {}, {} -%}
    {%- for name in ['added', 'donor', 'false', 'default', 'form'] + b_tests | map(attribute='number') | list -%}
        {%- for use in ([''] if name is string else [' habit', ' place', ' jitter']) -%}
            {%- set digest = btests.md5_text(btests.text(seed ~ ' ' ~ name ~ use ~ ' ') ~ ' || row_key') -%}
            {%- do draws.update({name ~ use: '(' ~ btests.as_double(
                btests.hex_to_bigint('substring(' ~ digest ~ ', 1, 8)')) ~ ' / 4294967296)'}) -%}
        {%- endfor -%}
    {%- endfor -%}
    with

    cheats as ({{ btests.literal_rows({
        'partner_id': 'text', 'first_day': 'date', 'last_day': 'date', 'false_share': 'double', 'rise': 'double',
        'default_rate': 'double', 'files': 'integer', 'first_file': 'double', 'is_shuffled': 'boolean',
    }, cheats) }}),

    touches as ({{ btests.literal_rows({
        'partner_id': 'text', 'field': 'integer', 'chance': 'double', 'first_place': 'integer', 'places': 'integer',
        'factor': 'double', 'jitter': 'double', 'step': 'double',
    }, touches) }}),

    -- Each application of a cheat at work, and a second time as room for one more on its day.
    slots as (
        select
            pool.*,
            cheats.last_day, cheats.false_share, cheats.rise, cheats.default_rate,
            cheats.files, cheats.first_file, cheats.is_shuffled,
            twice.n = 1 as is_added,
            pool.pool_segment || ' ' || {{ btests.as_text('2 * pool.pool_place + twice.n') }} as row_key
        from {{ pool }} as pool
        inner join cheats on pool.partner_id = cheats.partner_id
        cross join ({{ btests.integers(2) }}) as twice
        where pool.applied_on between cheats.first_day and cheats.last_day
    ),

    drawn as (
        select
            *,
            {{ btests.as_bigint('floor(pool_size * case when files = 0 then ' ~ draws.donor
                ~ ' else (floor(files * ' ~ draws.donor ~ ') + first_file) / files end)') }} as donor_place
        from slots
        where not is_added or {{ draws.added }} < rise
    ),

    filled as (
        select
            drawn.*,
            avg({{ btests.as_double('case when drawn.is_added then 1 else 0 end') }})
                over (partition by drawn.partner_id) as added_share
        from drawn
        inner join {{ pool }} as donors
            on drawn.pool_segment = donors.pool_segment and drawn.donor_place = donors.pool_place
        where not drawn.is_added or drawn.files > 0 or drawn.partner_id != donors.partner_id
    ),

    marked as {{ btests.materialized() }} (
        select *, is_added or {{ draws['false'] }} * (1 - added_share) < false_share - added_share as is_false
        from filled
    ),

    forms as (
        select
            {%- for name in columns %}
            {{ 'marked' if name.startswith(('partner_id', 'applied_on', 'application_id', 'default', 'entity_'))
                else 'originals' }}.{{ name }},
            {%- endfor %}
            marked.row_key, marked.is_added, marked.is_shuffled, marked.default_rate, marked.last_day
        from marked
        inner join {{ pool }} as originals
            on marked.pool_segment = originals.pool_segment
            and case when marked.is_added or marked.files > 0 then marked.donor_place else marked.pool_place end
            = originals.pool_place
        where marked.is_false
    ),

    -- Each field is passed on to the next form in an order of its own, which keeps its mix and breaks its ties.
    shuffled as (
        select
            {%- for predictor in b_tests %}
            {%- set n = predictor.number %}
            {%- set twin = b_tests | selectattr('column', 'equalto', predictor.column) | first if predictor.column %}
            {%- set order = 'over (partition by partner_id order by ' ~ draws[(twin or predictor).number ~ ' place']
                ~ ', row_key)' %}
            case
                when is_shuffled and row_number() {{ order }} > 1 then lag(value_{{ n }}) {{ order }} else value_{{ n }}
            end as given_{{ n }},
            {{ draws[n ~ ' habit'] }} as habit_draw_{{ n }},
            {{ draws[n ~ ' place'] }} as place_draw_{{ n }},
            2 * {{ draws[n ~ ' jitter'] }} - 1 as jitter_draw_{{ n }},
            {%- endfor %}
            forms.*
        from forms
        {{ btests.computed_once() }}
    ),

    invented as (
        select
            {%- for predictor in b_tests %}
            {%- set n, touch = predictor.number, 'touches_' ~ predictor.number %}
            {%- do changed.update({'value_' ~ n: 'invented_' ~ n}) %}
            {%- for own in predictor.get('where', []) %}
            {%- do changed.update({
                'value_' ~ own.number: 'case when in_' ~ own.number ~ ' = 1 then invented_' ~ n ~ ' end'}) %}
            {%- endfor %}
            case when given_{{ n }} is not null then coalesce(
                {%- if predictor.type == 'numeric' %}
                {{ touch }}.step * floor(5e-1 + given_{{ n }}
                    * ({{ touch }}.factor + {{ touch }}.jitter * jitter_draw_{{ n }}) / {{ touch }}.step),
                {%- endif %}
                answers_{{ n }}.{{ 'amount' if predictor.type == 'numeric' else 'category' }},
                given_{{ n }}
            ) end as invented_{{ n }},
            {%- endfor %}
            shuffled.*
        from shuffled
        {%- for n in b_tests | map(attribute='number') %}
        left join touches as touches_{{ n }}
            on shuffled.partner_id = touches_{{ n }}.partner_id and touches_{{ n }}.field = {{ n }}
        left join {{ answers }} as answers_{{ n }}
            on answers_{{ n }}.field = {{ n }}
            and answers_{{ n }}.place = case when habit_draw_{{ n }} < touches_{{ n }}.chance
                then touches_{{ n }}.first_place + {{ btests.as_integer(
                    'floor(place_draw_' ~ n ~ ' * touches_' ~ n ~ '.places)') }} end
        {%- endfor %}
    )

    {#- Defaults that came after the fraud is judged would only raise everybody's norm. #}
    {%- set known_on = btests.add_days('applied_on', calendar.default_days or 0) %}
    {%- set has_defaulted = 'false' if calendar.default_days is none
        else draws.default ~ ' < default_rate and ' ~ known_on ~ ' <= last_day' %}
    {%- do changed.update({
        'application_id': "case when is_added then application_id || ' planted' else application_id end",
        'defaulted': 'case when ' ~ has_defaulted ~ ' then 1 else defaulted end',
        'defaulted_on': 'case when ' ~ has_defaulted ~ ' then ' ~ known_on ~ ' else defaulted_on end',
        'form_key': 'case when form_key = 0 then 0 else '
            ~ btests.as_bigint('floor(4294967296 * ' ~ draws.form ~ ')') ~ ' end',
    }) %}

    select
        {%- for name in columns %}
        {{ changed.get(name, name) }} as {{ name }},
        {%- endfor %}
        true as is_false
    from invented
    union all
    select {{ columns | join(', ') }}, is_false from marked where not is_false
    union all
    select pool.{{ columns | join(', pool.') }}, false as is_false
    from {{ pool }} as pool
    left join cheats on pool.partner_id = cheats.partner_id
    where not coalesce(pool.applied_on between cheats.first_day and cheats.last_day, false)
{%- endmacro %}
